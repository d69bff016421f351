//! What a debugger that runs from stop to stop needs of a session, beyond what is shown at a step.

use std::ops;
use std::path::Path;

use super::motion::Travel;
use super::prompt::read_one;
use super::{Breakpoint, Session};
use crate::debugger::{Class, Source};
use crate::project::{as_typed, resolved};

impl Session {
    /// The name by which a breakpoint refers to a file, whether or not the program has read it yet.
    pub(crate) fn name_of(&self, path: &Path) -> String {
        let (real, sources) = (resolved(path), self.sources().all());
        let known = sources.iter().find(|file| file.path().is_some_and(|it| resolved(it) == real));
        known.map_or_else(|| as_typed(path).display().to_string(), |file| file.name().to_owned())
    }

    /// Why a breakpoint's condition cannot be read, if it cannot.
    pub(crate) fn flaw_of_condition(&self, text: &str) -> Option<String> {
        read_one(text, self.dialect()).err()
    }

    /// Whether a line holds more than a comment.
    pub(crate) fn has_code_on(&self, file: &Source, line: usize) -> bool {
        let text = &file.text()[file.line_span(line)];
        line > 0 && self.language().highlight(text, 0).any(|(_, class)| class != Class::Comment)
    }

    pub(crate) fn set_breakpoints(&mut self, breakpoints: Vec<Breakpoint>) {
        self.breakpoints = breakpoints;
    }

    /// Whether the program has no step after this one.
    pub(crate) fn is_at_end(&self) -> bool {
        let timeline = self.timeline();
        timeline.is_complete()
            && self.cursor >= self.counted_at_or_before(timeline.last_tick())
            && self.count().in_body.is_none()
    }

    /// How many bytes the program has printed by the step that a long motion has reached.
    pub(crate) fn printed_on_the_way(&self) -> usize {
        if let Some(Travel::Scanning(scan)) = &self.travel { scan.machine.printed() } else { 0 }
    }

    /// A stretch of the output in pieces, each with whether it was meant for standard error.
    pub(crate) fn output_between(&self, bytes: ops::Range<usize>) -> Vec<(&str, bool)> {
        let (log, mut pieces) = (self.timeline().log(), Vec::new());
        let (mut start, end) = (bytes.start, bytes.end.min(log.output.len()));
        let first = log.complaints.partition_point(|it| it.end <= start);
        for complaint in log.complaints[first..].iter().take_while(|it| it.start < end) {
            let (from, to) = (complaint.start.max(start), complaint.end.min(end));
            pieces.extend([(start..from, false), (from..to, true)]);
            start = to;
        }
        pieces.push((start..end, false));
        let texts =
            pieces.into_iter().filter_map(|(bytes, is_error)| Some((log.output.get(bytes)?, is_error)));
        texts.filter(|(text, _)| !text.is_empty()).collect()
    }
}
