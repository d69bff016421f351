//! What the recording keeps: expansion steps, the expanded program, output, and what went wrong.

use std::ops::Range;
use std::rc::Rc;

use super::{Definition, Env, Fault, Machine, Miss, Path, Scope, TestResult};
use crate::term::{Origin, Pos, StepId, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RootId(pub(crate) u32);

impl RootId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RootKind {
    TopLevel,
    /// The body of a macro or of its helper, expanded before it runs.
    Body,
    /// A form that a program asked to have expanded or evaluated.
    Requested,
    /// A call that evaluation came upon.
    RunTime,
}

/// A form in which expansion starts.
pub(crate) struct Root {
    pub(crate) form: Term,
    pub(crate) kind: RootKind,
    pub(crate) scope: Scope,
    /// The step whose macro was running.
    pub(crate) host: Option<StepId>,
    /// The id that the next step got, which is this root's first if it has any.
    pub(crate) first_step: StepId,
    /// The tick before it.
    pub(crate) tick: u64,
}

/// One expansion step. It holds pointers, never copies. Steps are in the order in which they began.
pub(crate) struct Step {
    pub(crate) definition: Rc<Definition>,
    pub(crate) before: Term,
    /// `None` while the macro runs, and if it failed.
    pub(crate) after: Option<Term>,
    pub(crate) fault: Option<Fault>,
    /// From 0.
    pub(crate) clause: Option<u32>,
    /// Why each earlier clause did not match.
    pub(crate) misses: Box<[Miss]>,
    /// The macro's parameters.
    pub(crate) bindings: Env,
    pub(crate) scope: Scope,
    pub(crate) root: RootId,
    /// The step whose result held the call; `None` if the root's form did.
    pub(crate) parent: Option<StepId>,
    /// From the parent's result, or the root's form, to the call.
    pub(crate) path: Path,
    /// The call that the user wrote.
    pub(crate) place: Option<Pos>,
    /// How many calls it is nested in.
    pub(crate) depth: u32,
    pub(crate) tick: u64,
    /// The last tick of the macro's body; `u64::MAX` while that runs.
    pub(crate) last_tick: u64,
    /// How many evaluation steps of the program itself came before.
    pub(crate) evaluated: u64,
    /// How many bytes had been printed when the step ended.
    pub(crate) printed: usize,
}

/// A fault that nothing caught.
pub(crate) struct Failure {
    pub(crate) fault: Fault,
    /// The expansion step that failed; `None` for a fault at run time.
    pub(crate) step: Option<StepId>,
}

/// Something suspect that a dialect noticed while expanding.
#[derive(Clone)]
pub(crate) struct Warning {
    pub(crate) code: &'static str,
    pub(crate) message: String,
    pub(crate) hint: Option<String>,
    pub(crate) names: Vec<String>,
    pub(crate) place: Option<Pos>,
    /// A second place, and what is there.
    pub(crate) related: Option<(Pos, String)>,
    pub(crate) step: Option<StepId>,
    /// Whether it bears on the result of every command, and so is printed by all.
    pub(crate) is_remark: bool,
}

impl Warning {
    pub(crate) fn remark(code: &'static str, message: String, place: Option<Pos>) -> Warning {
        Warning { is_remark: true, ..Warning::new(code, message, place) }
    }

    pub(crate) fn new(code: &'static str, message: String, place: Option<Pos>) -> Warning {
        Warning {
            code,
            message,
            hint: None,
            names: Vec::new(),
            place,
            related: None,
            step: None,
            is_remark: false,
        }
    }
}

#[derive(Default)]
pub(crate) struct Log {
    pub(crate) roots: Vec<Root>,
    pub(crate) steps: Vec<Step>,
    /// The expanded top-level forms, as `expand` prints them.
    pub(crate) program: Vec<Term>,
    pub(crate) output: String,
    /// The parts of `output` that were written to standard error.
    pub(crate) complaints: Vec<Range<usize>>,
    pub(crate) failures: Vec<Failure>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) tests: Vec<TestResult>,
}

/// How long each part of a log is at some time.
#[derive(Clone, Copy)]
pub(crate) struct LogLength([usize; 8]);

impl Log {
    pub(crate) fn length(&self) -> LogLength {
        let Log { roots, steps, program, output, complaints, failures, warnings, tests } = self;
        LogLength([
            roots.len(),
            steps.len(),
            program.len(),
            output.len(),
            complaints.len(),
            failures.len(),
            warnings.len(),
            tests.len(),
        ])
    }

    /// Takes out what was added since the log had this length. Its output must not have been taken.
    pub(crate) fn split_off(&mut self, length: LogLength) -> Log {
        let LogLength([roots, steps, program, output, complaints, failures, warnings, tests]) = length;
        Log {
            roots: self.roots.split_off(roots),
            steps: self.steps.split_off(steps),
            program: self.program.split_off(program),
            output: self.output.split_off(output),
            complaints: self.complaints.split_off(complaints),
            failures: self.failures.split_off(failures),
            warnings: self.warnings.split_off(warnings),
            tests: self.tests.split_off(tests),
        }
    }

    /// Growing means copying, so a long recording makes room for many steps at once. The system gives
    /// no memory for that room until it is used.
    #[inline]
    pub(super) fn add_step(&mut self, step: Step) {
        if self.steps.len() == 1 << 10 {
            self.steps.reserve(1 << 18);
        }
        self.steps.push(step);
    }
}

impl Machine {
    pub(crate) fn log(&self) -> Option<&Log> {
        self.log.as_deref()
    }

    pub(crate) fn take_log(&mut self) -> Log {
        self.log.take().map(|log| *log).unwrap_or_default()
    }

    /// Where the user would look for a piece of code: where it is written, or the call that made it.
    pub(crate) fn place_of(&self, origin: Origin) -> Option<Pos> {
        origin.step().map_or(origin.pos(), |id| self.log()?.steps.get(id.index())?.place)
    }

    /// Takes the output out of the log, for a caller that will not go back in time.
    pub(crate) fn take_output(&mut self) -> String {
        self.take_streams().0
    }

    /// The same, and which parts of it are for standard error.
    pub(crate) fn take_streams(&mut self) -> (String, Vec<Range<usize>>) {
        let take = |log: &mut Log| (std::mem::take(&mut log.output), std::mem::take(&mut log.complaints));
        self.log.as_deref_mut().map(take).unwrap_or_default()
    }

    /// Writes to the program's standard error. The stepper shows that with the rest of the output.
    pub(crate) fn complain(&mut self, text: &str) {
        if let Some(log) = &mut self.log {
            log.complaints.push(log.output.len()..log.output.len() + text.len());
        }
        self.print(text);
    }

    /// Adds a form to the expanded program, unless the machine is muted.
    pub(crate) fn emit(&mut self, form: Term) {
        if let (Some(log), false) = (&mut self.log, self.muted) {
            log.program.push(form);
        }
    }

    /// Logs a warning, once for each code and place.
    pub(crate) fn warn(&mut self, warning: Warning) {
        let step = warning.step.or(self.expansion.running().and_then(|lineage| lineage.step));
        let Some(log) = &mut self.log else { return };
        let is_repeat = |known: &Warning| {
            (known.code, known.place) == (warning.code, warning.place) && known.names == warning.names
        };
        if !log.warnings.iter().rev().take(256).any(is_repeat) {
            log.warnings.push(Warning { step, ..warning });
        }
    }

    /// Logs a fault that ends a top-level form or the program.
    pub(crate) fn fail(&mut self, fault: Fault) {
        self.expansion.note_failure();
        let lineage = fault.trace().and_then(|trace| trace.lineage.as_deref());
        let step = lineage.and_then(|lineage| lineage.chain().find_map(|call| call.step));
        if let Some(log) = &mut self.log {
            log.failures.push(Failure { fault, step });
        }
    }
}
