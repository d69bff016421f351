//! The programs that speed is measured on. Scale 10 is ten times the work of scale 1.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// The macros of a file, then its last form once for each number up to `copies`.
fn repeated(text: &str, copies: usize) -> String {
    let (macros, function) = text.split_once("\n\n").expect("an empty line comes before the last form");
    let functions = (0..copies).map(|number| function.replace("COUNT", &number.to_string()));
    format!("{macros}\n{}", functions.collect::<String>())
}

/// Writes the programs at `scale`, and gives their folder.
pub fn write(scale: usize) -> io::Result<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("scale-{scale}"));
    let counted = |text: &str, count: usize| text.replace("COUNT", &(count * scale).to_string());
    fs::create_dir_all(&folder)?;
    for (name, text) in [
        ("small.lfe", repeated(include_str!("wide.lfe"), 10)),
        ("wide.lfe", repeated(include_str!("wide.lfe"), 1000 * scale)),
        ("huge.lfe", format!("(progn {})", repeated(include_str!("wide.lfe"), 1000 * scale))),
        ("wide.scm", repeated(include_str!("wide.scm"), 1000 * scale)),
        ("match.scm", include_str!("match.scm").to_owned()),
        ("tested.lfe", repeated(include_str!("tested.lfe"), 12 * scale)),
        ("deep.lfe", counted(include_str!("deep.lfe"), 5000)),
        ("fib.lfe", counted(include_str!("fib.lfe"), 4)),
        ("fib.scm", counted(include_str!("fib.scm"), 4)),
    ] {
        fs::write(folder.join(name), text)?;
    }
    Ok(folder)
}
