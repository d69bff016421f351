//! The text of jobs: its sections, and files that are written for a size.

use std::path::Path;
use std::{fs, io};

/// What comes before the first line that starts with `marker`, and then each such line's title with
/// the text under it.
pub fn sections<'a>(text: &'a str, marker: &str) -> (&'a str, Vec<(&'a str, &'a str)>) {
    let mut starts: Vec<usize> = text.match_indices(marker).map(|(start, _)| start).collect();
    starts.retain(|start| *start == 0 || text[..*start].ends_with('\n'));
    starts.push(text.len());
    let titled = starts.windows(2).filter_map(|ends| text[ends[0] + marker.len()..ends[1]].split_once('\n'));
    (&text[..starts[0]], titled.collect())
}

/// Each `«part»` comes `size` times, with `$i` counting from 0 and `$j` from 1. `$n` is the size.
pub fn filled(text: &str, size: usize) -> String {
    let mut out = String::new();
    for (index, part) in text.split(['«', '»']).enumerate() {
        if index % 2 == 0 {
            out += part;
        } else {
            out.extend((0..size).map(|count| numbered(part, count)));
        }
    }
    out.replace("$n", &size.to_string())
}

fn numbered(text: &str, count: usize) -> String {
    text.replace("$i", &count.to_string()).replace("$j", &(count + 1).to_string())
}

/// A file with `$i` in its name is written `size` times.
pub fn write(folder: &Path, name: &str, text: &str, size: usize) -> io::Result<()> {
    let text = filled(text, size);
    for count in 0..if name.contains("$i") { size } else { 1 } {
        let path = folder.join(filled(&numbered(name, count), size));
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, if name.contains("$i") { numbered(&text, count) } else { text.clone() })?;
    }
    Ok(())
}
