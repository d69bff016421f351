//! Checks one program, and words its findings so that they can leave the thread.

use std::path::Path;

use super::{Format, report};
use crate::analysis::{self, Finding, Severity};
use crate::debugger::Request;
use crate::machine::Goal;
use crate::project::LoadError;
use crate::syntax::inert;
use crate::term::{Location, Sources};
use crate::timeline::{Hiding, Numbering, Timeline};

pub(super) struct Line {
    /// The finding as it is printed.
    pub(super) text: String,
    /// The same for a finding in an include file, whichever program comes upon it.
    pub(super) identity: String,
    pub(super) severity: Severity,
    pub(super) exit_code: u8,
}

#[derive(Default)]
pub(super) struct Examination {
    pub(super) lines: Vec<Line>,
    pub(super) notices: Vec<String>,
    /// Whether it was ended by a limit that other programs in the process may have had a share in.
    pub(super) is_cut_short: bool,
}

impl Examination {
    pub(super) fn of(timeline: &mut Timeline, format: Format) -> Examination {
        timeline.record_all();
        let (machine, sources) = (timeline.recording(), timeline.context().sources());
        let failures = timeline.log().failures.iter().map(|failure| analysis::explain(machine, failure));
        let mut findings: Vec<Finding> = failures.chain(analysis::warnings(machine)).collect();
        findings.sort_by_key(|finding| finding.place);
        let numbering = Numbering::new(Hiding::default(), timeline);
        let number = |finding: &Finding| {
            let id = finding.step?;
            numbering.rank(id).or_else(|| numbering.rank(numbering.shown_parent(timeline, id)?))
        };
        let file = timeline.context().file.as_ref().map(|file| file.name());
        Examination {
            lines: findings
                .iter()
                .map(|finding| line(sources, finding, file, number(finding), format))
                .collect(),
            notices: timeline.context().project.notices(),
            is_cut_short: findings.iter().any(|finding| finding.code == Finding::LIMIT),
        }
    }

    pub(super) fn unreadable(path: Option<&Path>, error: &anyhow::Error, format: Format) -> Examination {
        let is_limit = error.downcast_ref().is_some_and(LoadError::is_limit);
        let finding =
            Finding::error(if is_limit { Finding::LIMIT } else { Finding::ERROR }, format!("{error:#}"));
        let file = path.map(Path::to_string_lossy);
        let lines = vec![line(&Sources::default(), &finding, file.as_deref(), None, format)];
        Examination { lines, ..Examination::default() }
    }
}

/// With `is_last`, the recording is left for the end of the process to free, which is much sooner done.
pub(super) fn program(path: Option<&Path>, options: &Request, format: Format, is_last: bool) -> Examination {
    match crate::cli::program(path, options).and_then(|request| Ok(request.timeline(Goal::Expand)?)) {
        Err(error) => Examination::unreadable(path, &error, format),
        Ok(mut timeline) => {
            let examination = Examination::of(&mut timeline, format);
            if is_last {
                std::mem::forget(timeline);
            }
            examination
        }
    }
}

fn line(sources: &Sources, finding: &Finding, file: Option<&str>, step: Option<u64>, format: Format) -> Line {
    let text = match format {
        Format::Json => report::json(sources, finding, file, step),
        Format::Text { color } => {
            match file.filter(|file| finding.place.is_none() && !finding.message.contains(file)) {
                Some(file) => format!("{}: {}", inert(file), report::render(sources, finding, color)),
                None => report::render(sources, finding, color),
            }
        }
    };
    let place = match finding.place.and_then(|place| sources.locate(place)) {
        Some(Location { file, line, column }) => {
            let real = Path::new(&file).canonicalize().unwrap_or_else(|_| file.into());
            format!("{}:{line}:{column}", real.display())
        }
        None => file.unwrap_or_default().to_owned(),
    };
    let identity = format!("{place} {}", finding.message);
    Line { text, identity, severity: finding.severity, exit_code: finding.exit_code() }
}
