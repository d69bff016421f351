//! Places as the editor counts them. Code that is in no file gets a source reference.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Adapter, Outcome};
use crate::debugger::{Excerpt, Location, Range};
use crate::protocol::{Units, uri};

const WIDTH: usize = 80;

/// About how many nodes of generated code are shown, those nearest to the step.
const NODES: usize = 5000;

#[derive(Clone, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Conventions {
    lines_start_at1: Option<bool>,
    columns_start_at1: Option<bool>,
    path_format: Option<String>,
}

impl Conventions {
    /// How much less than ours the editor's line numbers are.
    pub(super) fn line_shift(&self) -> usize {
        usize::from(self.lines_start_at1 == Some(false))
    }

    fn column(&self, units_before: usize) -> usize {
        units_before + usize::from(self.columns_start_at1 != Some(false))
    }
}

/// The texts that have a source reference, from 1. An editor may ask for one long after its stop.
#[derive(Default)]
pub(super) struct Sources(Vec<String>);

impl Sources {
    fn refer(&mut self, name: &str, text: &str) -> Value {
        let index = self.0.iter().rposition(|known| known == text).unwrap_or_else(|| {
            self.0.push(text.to_owned());
            self.0.len() - 1
        });
        json!({"name": name, "sourceReference": index + 1, "origin": "macrowalk"})
    }
}

pub(super) fn path_of(spelling: &str) -> PathBuf {
    uri::to_path(spelling).unwrap_or_else(|| spelling.into())
}

impl Adapter {
    pub(super) fn conventions(&self) -> Conventions {
        self.conventions.clone().unwrap_or_default()
    }

    /// The fields of a stack frame that say where it is.
    pub(super) fn place(&mut self, range: Option<&Range>) -> Value {
        let Some((range, text)) = range.and_then(|it| Some((it, self.session.as_ref()?.source(&it.file)?)))
        else {
            return json!({"line": 0, "column": 0});
        };
        let conventions = self.conventions();
        let source = match text
            .path()
            .map(|path| std::path::absolute(path).ok().filter(|it| !it.iter().any(|part| part == "..")))
        {
            Some(path) => {
                // The editor knows a file by the spelling that it gave us, links and all.
                let path =
                    path.unwrap_or_else(|| Location { source: text.clone(), range: range.clone() }.path());
                let is_uri = conventions.path_format.as_deref() == Some("uri");
                let spelling = if is_uri { uri::of_path(&path) } else { path.display().to_string() };
                json!({"name": path.file_name().map(|it| it.to_string_lossy()), "path": spelling})
            }
            None => self.sources.refer(text.name(), text.text()),
        };
        let column = |line, column| {
            conventions.column(Units::Utf16.before(&text.text()[text.line_span(line)], column))
        };
        json!({
            "source": source,
            "line": range.line - conventions.line_shift(),
            "column": column(range.line, range.column),
            "endLine": range.end_line - conventions.line_shift(),
            "endColumn": column(range.end_line, range.end_column),
        })
    }

    /// The same for the focus of a form as it stands at this step.
    pub(super) fn generated_place(&mut self, name: &str, code: &Excerpt) -> Value {
        let (layout, conventions) = (code.form.layout(WIDTH, NODES, &code.focus), self.conventions());
        let (mut text, mut focus) = (String::new(), Vec::new());
        for (number, line) in (1 - conventions.line_shift()..).zip(&layout.lines) {
            let mut units = line.indent;
            text += &" ".repeat(line.indent);
            for span in &line.spans {
                let start = units;
                units += span.text.encode_utf16().count();
                text += &span.text;
                if layout.contains(layout.focus, span.node) {
                    focus.extend([start, units].map(|units| (number, conventions.column(units))));
                }
            }
            text.push('\n');
        }
        let [start, end] = [focus.first(), focus.last()].map(|it| it.copied().unwrap_or((1, 1)));
        json!({"source": self.sources.refer(name, &text), "line": start.0, "column": start.1, "endLine": end.0, "endColumn": end.1})
    }

    pub(super) fn source(&self, arguments: &Value) -> Outcome {
        let reference =
            arguments["source"]["sourceReference"].as_u64().or(arguments["sourceReference"].as_u64());
        let text = reference.and_then(|it| self.sources.0.get(usize::try_from(it).ok()?.checked_sub(1)?));
        Ok(json!({"content": text.ok_or("there is no such source")?}))
    }
}
