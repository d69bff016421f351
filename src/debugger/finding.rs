//! An error, an endless expansion or a macro trap, as every front end gets it.

use super::{Form, OpenError, Position, Range, Source, StepKey};
use crate::analysis::{self, LoopKind, Severity};
use crate::machine::{Cause, Failure, Fault};
use crate::term::Pos;
use crate::timeline::Timeline;

/// From the mildest to the gravest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Warning,
    /// A mistake in the program.
    #[default]
    Error,
    /// An endless expansion, or a limit.
    Limit,
}

impl Kind {
    pub(super) fn of(fault: &Fault) -> Kind {
        let is_limit =
            matches!(fault.cause(), Cause::Endless(_) | Cause::Limit) || fault.is_catchable_limit();
        if is_limit { Kind::Limit } else { Kind::Error }
    }

    /// The exit code for the gravest thing that was found.
    pub(crate) fn exit_code(gravest: Option<Kind>) -> u8 {
        match gravest {
            None | Some(Kind::Warning) => 0,
            Some(Kind::Error) => 1,
            Some(Kind::Limit) => 3,
        }
    }

    pub(crate) fn severity(self) -> &'static str {
        if self == Kind::Warning { "warning" } else { "error" }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Finding {
    /// `docs/findings.md` lists them.
    pub(crate) code: &'static str,
    pub(crate) kind: Kind,
    /// One line.
    pub(crate) message: String,
    /// The macros, functions, variables or files involved.
    pub(crate) names: Vec<String>,
    pub(crate) place: Option<Range>,
    /// Where the faulty text was written. It is the finding's place, or one of the related ones.
    pub(crate) cause: Option<Range>,
    pub(crate) related: Vec<Related>,
    /// What happened, a sentence each.
    pub(crate) notes: Vec<String>,
    pub(crate) fix: Option<Fix>,
    pub(crate) hint: Option<String>,
    /// The macro calls around it, innermost first.
    pub(crate) chain: Vec<Call>,
    /// The function calls in progress, innermost first.
    pub(crate) stack: Vec<Call>,
    /// The expansion step at which it arose.
    pub(crate) step: Option<StepKey>,
    /// Where it shows on the timeline; `None` if it concerns the text and no step.
    pub(crate) position: Option<Position>,
    pub(crate) endless: Option<Loop>,
    /// Its place, which sorts files in the order in which they were read.
    pub(super) pos: Option<Pos>,
}

/// Edits to one file, in the order of its text, that were seen to remove an error and add none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fix {
    pub(crate) title: String,
    pub(crate) edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    /// Empty for an insertion.
    pub(crate) place: Range,
    pub(crate) text: String,
}

/// Another place that a finding concerns, and what is there.
#[derive(Clone)]
pub(crate) struct Related {
    pub(crate) place: Range,
    pub(crate) label: String,
}

/// A macro call or a function call that a finding arose in.
#[derive(Clone)]
pub(crate) struct Call {
    /// The macro call, or the function's name.
    pub(crate) text: String,
    pub(crate) place: Option<Range>,
    /// How many calls are left out between this one and the next.
    pub(crate) omitted: usize,
}

/// An expansion that does not end.
#[derive(Clone)]
pub(crate) struct Loop {
    /// The turn as in `tick → tock → tick`.
    pub(crate) outline: String,
    /// One turn, in order.
    pub(crate) turn: Vec<Link>,
    /// Whether the links are files that include one another.
    pub(crate) is_of_files: bool,
    /// Whether the last link leads back to the first. One call that is too large or too slow does not.
    pub(crate) is_closed: bool,
    /// Whether a limit stopped it. If none did, it is proven endless.
    pub(crate) has_limit: bool,
    /// The step that starts each turn, in order.
    pub(crate) starts: Vec<StepKey>,
    /// The calls that start two successive turns.
    pub(crate) comparison: Option<[Turn; 2]>,
    /// The nodes in the call that starts a turn, for evenly spaced turns.
    pub(crate) sizes: Vec<(StepKey, u32)>,
    pub(crate) sentences: Vec<String>,
}

/// One macro, function or file in a turn of a loop.
#[derive(Clone)]
pub(crate) struct Link {
    pub(crate) name: String,
    /// The clause taken, from 1, if the macro has several.
    pub(crate) clause: Option<u32>,
    /// That clause, or else the definition; for a file, the form that includes it.
    pub(crate) place: Option<Range>,
    pub(crate) step: Option<StepKey>,
}

/// The call that starts a turn.
#[derive(Clone)]
pub(crate) struct Turn {
    pub(crate) call: Form,
    /// The call on one line, cut short.
    pub(crate) text: String,
    /// The parts that differ from the other turn's, each as a path with its outermost index first.
    pub(crate) changes: Vec<Vec<usize>>,
}

impl Finding {
    /// Whether the code says more than that this is an error.
    pub(crate) fn has_telling_code(&self) -> bool {
        self.code != analysis::Finding::ERROR
    }

    /// What it says beyond its message: its notes, and why a loop does not end.
    pub(crate) fn sentences(&self) -> impl Iterator<Item = &String> {
        self.notes.iter().chain(self.endless.iter().flat_map(|endless| &endless.sentences))
    }

    /// The finding for a program that could not be opened.
    pub(crate) fn unopened(error: &OpenError) -> Finding {
        let kind = error.kind();
        let code = if kind == Kind::Limit { analysis::Finding::LIMIT } else { analysis::Finding::ERROR };
        Finding { code, kind, message: error.to_string(), ..Finding::default() }
    }

    pub(super) fn of_failure(
        timeline: &Timeline,
        failure: &Failure,
        explained: analysis::Finding,
    ) -> Finding {
        Finding {
            kind: Kind::of(&failure.fault),
            position: Some(Position(timeline.tick_of_failure(failure).min(timeline.last_tick()))),
            ..Finding::new(timeline, explained)
        }
    }

    pub(super) fn new(timeline: &Timeline, found: analysis::Finding) -> Finding {
        let range = |pos: Option<Pos>| Range::of(timeline.context().sources(), pos);
        let call = |it: analysis::Call| Call { text: it.text, place: range(it.place), omitted: it.omitted };
        let related = found.related.into_iter();
        Finding {
            code: found.code,
            kind: if found.severity == Severity::Error { Kind::Error } else { Kind::Warning },
            message: found.message,
            names: found.names,
            place: range(found.place),
            cause: range(found.cause),
            notes: found.notes,
            fix: found.fix.and_then(|fix| Fix::new(timeline, fix)),
            related: related
                .filter_map(|it| Some(Related { place: range(Some(it.place))?, label: it.label }))
                .collect(),
            hint: found.hint,
            chain: found.chain.into_iter().map(call).collect(),
            stack: found.stack.into_iter().map(call).collect(),
            step: found.step.map(StepKey),
            position: found.step.map(|id| Position(timeline.step(id).tick)),
            endless: found.endless.map(|endless| Loop::new(timeline, endless)),
            pos: found.place,
        }
    }
}

impl Fix {
    fn new(timeline: &Timeline, fix: analysis::Fix) -> Option<Fix> {
        let edit = |analysis::Edit { start, end, text }| {
            let file = timeline.context().sources().file_of(start)?;
            let bytes = file.offset(start)..file.offset(end);
            Some(Edit { place: Source(file).range(bytes), text })
        };
        Some(Fix { title: fix.title, edits: fix.edits.into_iter().map(edit).collect::<Option<_>>()? })
    }
}

impl Loop {
    fn new(timeline: &Timeline, found: analysis::Loop) -> Loop {
        let (outline, notation) = (found.outline(), timeline.context().dialect.notation());
        let turn = found.turn.into_iter().map(|link| Link {
            name: link.name,
            clause: link.clause.map(|index| index + 1),
            place: Range::of(timeline.context().sources(), link.place),
            step: link.step.map(StepKey),
        });
        let comparison = found.comparison.map(|it| {
            let [earlier, later] = it.texts;
            [(it.earlier, earlier, it.removed), (it.later, later, it.added)]
                .map(|(term, text, changes)| Turn { call: Form { term, notation }, text, changes })
        });
        Loop {
            outline,
            turn: turn.collect(),
            is_of_files: found.kind == LoopKind::Include,
            is_closed: found.is_closed,
            has_limit: found.has_limit,
            starts: found.starts.into_iter().map(StepKey).collect(),
            comparison,
            sizes: found.sizes.into_iter().map(|(id, size)| (StepKey(id), size)).collect(),
            sentences: found.sentences,
        }
    }

    /// The calls that start two successive turns, if they differ.
    pub(crate) fn differing_turns(&self) -> Option<&[Turn; 2]> {
        self.comparison.as_ref().filter(|[earlier, later]| earlier.call.term != later.call.term)
    }
}
