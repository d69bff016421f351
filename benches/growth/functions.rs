//! Every function of each library, from the manual that tests keep whole, or from the source.

use std::fs;
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::Result;
use regex_lite::Regex;

use crate::template::sections;

pub struct Function {
    pub name: String,
    pub arities: RangeInclusive<usize>,
}

/// The text of a file of the project, or of all that are in a folder.
fn read(path: impl AsRef<Path>) -> Result<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if path.is_dir() {
        return fs::read_dir(path)?.map(|entry| read(entry?.path())).collect();
    }
    Ok(fs::read_to_string(path)?)
}

/// Functions that are known by their name alone, which is the pattern's group.
fn named(pattern: &str, text: &str) -> Result<Vec<Function>> {
    let function = |name: &str| Function { name: name.to_lowercase(), arities: 0..=usize::MAX };
    Ok(Regex::new(pattern)?.captures_iter(text).map(|found| function(&found[1])).collect())
}

pub fn lfe() -> Result<Vec<Function>> {
    let mut all = Vec::new();
    let row = Regex::new(r"(?m)^\| `(.+?)` \| (at least )?(\d+)(?: to (\d+))? \|")?;
    for (title, table) in sections(&read("docs/lfe-library.md")?, "## ").1 {
        let module = title.strip_prefix('`').unwrap_or_default().replace('`', ":");
        for found in row.captures_iter(table) {
            let least = found[3].parse()?;
            let most = found.get(4).map_or(Ok(least), |most| most.as_str().parse())?;
            let arities = least..=if found.get(2).is_some() { usize::MAX } else { most };
            all.push(Function { name: format!("{module}{}", &found[1]), arities });
        }
    }
    let export = Regex::new(r"\(([^\s()]+) (\d)\)")?;
    for module in ["cl", "clj"] {
        let source = read(format!("src/dialect/lfe/loader/{module}.lfe"))?;
        for found in export.captures_iter(source.split("\n\n").next().unwrap_or_default()) {
            let arity = found[2].parse()?;
            all.push(Function { name: format!("{module}:{}", &found[1]), arities: arity..=arity });
        }
    }
    Ok(all)
}

pub fn scheme() -> Result<Vec<Function>> {
    let page = read("docs/scheme-library.md")?;
    let listed = page.split("<!--").last().unwrap_or_default();
    let undescribed: String = listed.lines().filter(|line| line.starts_with('`')).collect();
    Ok(named(r"(?m)^- `(.+?)`", listed)?.into_iter().chain(named("`(.+?)`", &undescribed)?).collect())
}

pub fn blisp() -> Result<Vec<Function>> {
    let source = read("src/dialect/blisp/library.rs")? + &read("src/dialect/blisp/functions.lisp")?;
    named(r#"(?m)(?:Builtin::\w+\(\s*"|^\(define \()([^\s"]+)"#, &source)
}

pub fn oftlisp() -> Result<Vec<Function>> {
    let source = read("src/dialect/oftlisp/library")? + &read("src/dialect/oftlisp/prelude.oft")?;
    let mut all = named(r#"(?m)(?:Builtin::\w+\(\s*"|^\(defn )([^\s"]+)"#, &source)?;
    all.extend(named(r#""(c[ad]+r)""#, &source)?);
    Ok(all)
}
