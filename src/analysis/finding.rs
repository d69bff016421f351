//! What analysis tells the user, as data for the command line and the stepper alike.

use super::Loop;
use crate::machine::Warning;
use crate::term::{Pos, StepId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

/// Another place that a finding concerns, and what is there.
#[derive(Clone)]
pub(crate) struct Related {
    pub(crate) place: Pos,
    pub(crate) label: String,
}

/// A macro call or a function call that a finding arose in.
#[derive(Clone)]
pub(crate) struct Call {
    /// The macro call, or the function's name.
    pub(crate) text: String,
    pub(crate) place: Option<Pos>,
    /// How many calls are left out between this one and the next.
    pub(crate) omitted: usize,
}

/// Puts `text` in place of what stands from `start` up to `end`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Edit {
    pub(crate) start: Pos,
    pub(crate) end: Pos,
    pub(crate) text: String,
}

/// Edits to one file, in the order of its text, that were seen to remove an error and add none.
#[derive(Clone)]
pub(crate) struct Fix {
    pub(crate) title: String,
    pub(crate) edits: Vec<Edit>,
}

#[derive(Clone)]
pub(crate) struct Finding {
    pub(crate) code: &'static str,
    pub(crate) severity: Severity,
    /// One line.
    pub(crate) message: String,
    /// The macros, functions, variables or files involved.
    pub(crate) names: Vec<String>,
    pub(crate) place: Option<Pos>,
    /// Where the faulty text was written. It is the finding's place, or one of the related ones.
    pub(crate) cause: Option<Pos>,
    pub(crate) related: Vec<Related>,
    /// What happened, a sentence each.
    pub(crate) notes: Vec<String>,
    pub(crate) fix: Option<Fix>,
    pub(crate) hint: Option<String>,
    /// The macro calls around it, innermost first.
    pub(crate) chain: Vec<Call>,
    /// The function calls in progress, innermost first.
    pub(crate) stack: Vec<Call>,
    /// The expansion step at which it arose; `None` for a fault at run time.
    pub(crate) step: Option<StepId>,
    pub(crate) endless: Option<Loop>,
}

impl Finding {
    /// The code of an error that is neither a limit nor an endless expansion.
    pub(crate) const ERROR: &'static str = "error";
    /// The code of a limit that has nothing to do with expansion.
    pub(crate) const LIMIT: &'static str = "limit";
    /// The code of the warning that a macro is called before it is defined.
    pub(crate) const EARLY_USE: &'static str = "use-before-definition";

    pub(crate) fn error(code: &'static str, message: String) -> Finding {
        Finding {
            code,
            severity: Severity::Error,
            message,
            names: Vec::new(),
            place: None,
            cause: None,
            related: Vec::new(),
            notes: Vec::new(),
            fix: None,
            hint: None,
            chain: Vec::new(),
            stack: Vec::new(),
            step: None,
            endless: None,
        }
    }

    pub(super) fn warning(code: &'static str, message: String) -> Finding {
        Finding { severity: Severity::Warning, ..Finding::error(code, message) }
    }

    /// Adds a related place, unless the finding points there already.
    pub(super) fn relate(&mut self, place: Option<Pos>, label: impl Into<String>) {
        let is_new = |pos: &Pos| self.place != Some(*pos) && self.related.iter().all(|it| it.place != *pos);
        if let Some(place) = place.filter(is_new) {
            self.related.push(Related { place, label: label.into() });
        }
    }

    /// Sets the cause, and says what is wrong there.
    pub(super) fn blame(&mut self, cause: Option<Pos>, label: impl Into<String>) {
        self.cause = cause.or(self.cause);
        self.related.retain(|it| Some(it.place) != cause);
        self.relate(cause, label);
    }

    pub(super) fn name(&mut self, name: &str) {
        if !self.names.iter().any(|known| known == name) {
            self.names.push(name.to_owned());
        }
    }
}

impl From<&Warning> for Finding {
    fn from(warning: &Warning) -> Finding {
        Finding {
            names: warning.names.clone(),
            place: warning.place,
            related: warning.related.iter().cloned().map(|(place, label)| Related { place, label }).collect(),
            hint: warning.hint.clone(),
            step: warning.step,
            ..Finding::warning(warning.code, warning.message.clone())
        }
    }
}
