//! The one machine that expands and evaluates. It knows no dialect.
//!
//! All of its state is data that clones cheaply, and a run is deterministic, so a clone is a
//! checkpoint. Everything a user can stop at is a *tick*: an evaluation event, or the start of an
//! expansion step. The machine runs until a given tick or until its slice of fuel is spent.

pub(crate) mod allocator;
mod budget;
mod builtin;
mod clause;
mod code;
mod context;
mod dialect;
mod direct;
mod env;
mod eval;
mod event;
mod expansion;
mod fault;
mod forms;
mod globals;
mod lineage;
mod log;
mod memory;
mod mode;
mod procedure;
mod rejection;
mod routine;
mod scope;
mod spin;
mod stack;
mod store;
mod testing;
mod toplevel;
mod transform;
mod unwind;
mod walk;

use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

use smallvec::SmallVec;

pub(crate) use builtin::{Arity, Body, Builtin, OnIntegers, Outcome, Progress};
pub(crate) use clause::{Clause, Clauses, Matcher, Miss, MissKind, Otherwise, Pattern, Test};
pub(crate) use code::{Action, Code, Node, Op, Site, Special, Unit};
pub(crate) use context::{Context, Goal, Limits};
pub(crate) use dialect::{Dialect, Misuse, Purity, State, Thread};
pub(crate) use env::{Env, Names, Slot, Storage};
pub(crate) use event::{Event, EventKind};
pub(crate) use fault::{Cause, Crash, Endless, Fault, Trace};
pub(crate) use forms::EditedFile;
pub(crate) use globals::Globals;
pub(crate) use lineage::{At, Lineage, Path};
pub(crate) use log::{Failure, Log, LogLength, Root, RootId, RootKind, Step, Warning};
pub(crate) use memory::{pay_for_copies, require_one_value, reserve};
pub(crate) use mode::Mode;
pub(crate) use procedure::{Application, Callable, Lambda, Procedure};
pub(crate) use rejection::{Flaw, MissedMacro, Rejection};
pub(crate) use routine::Routine;
pub(crate) use scope::{Definition, Level, Meaning, Scope, Space, StepKind, Transformer};
pub(crate) use stack::Stack;
pub(crate) use store::Store;
pub(crate) use testing::{TestResult, TestStatus, Tests};
pub(crate) use walk::{Plan, Visit};

use crate::term::{Term, meter};
use budget::Budget;
use expansion::Expansion;

/// The arguments of a call, and the values of an environment's frame.
pub(crate) type Args = SmallVec<[Term; 3]>;

/// What the machine does next.
#[derive(Clone)]
pub(crate) enum Flow {
    Eval(Code, Env),
    /// Hand a value to the top frame.
    Return(Term),
    Apply(Box<Application>),
    /// Raise a fault here. That is an evaluation step of its own.
    Raise(Fault),
    /// Pass on a fault that was raised already.
    Unwind(Fault),
    /// The run is over, with this value.
    Halt(Term),
}

impl From<Outcome> for Flow {
    fn from(outcome: Outcome) -> Flow {
        outcome.map_or_else(Flow::Raise, Flow::Return)
    }
}

impl From<Outcome<Flow>> for Flow {
    fn from(outcome: Outcome<Flow>) -> Flow {
        outcome.unwrap_or_else(Flow::Raise)
    }
}

/// Why `Machine::run` returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    Arrived,
    OutOfFuel,
    Halted,
}

pub(crate) struct Machine {
    context: Rc<Context>,
    flow: Flow,
    /// Swap it for another to switch processes or to call a continuation.
    pub(crate) stack: Stack,
    pub(crate) store: Store,
    pub(crate) globals: Globals,
    /// The macro environment at top level.
    pub(crate) scope: Scope,
    /// The number of the running process.
    pub(crate) thread: u32,
    state: Box<dyn State>,
    /// In a cell, since harmless code counts ticks and otherwise only reads the machine.
    tick: Cell<u64>,
    stop_at: u64,
    /// Set only at the tick where the machine stops, so that running costs nothing to show.
    event: Option<Event>,
    /// While set there are no ticks and no recorded steps.
    muted: bool,
    budget: Budget,
    /// How often something was done that may change the machine: a dialect's action, or a built-in that is not harmless.
    actions: u64,
    watch: Option<Box<spin::Watch>>,
    expansion: Expansion,
    printed: usize,
    /// Only the machine that runs ahead has one; its clones replay.
    log: Option<Box<Log>>,
}

impl Machine {
    /// A machine at tick 0 that records what it does.
    pub(crate) fn new(context: Rc<Context>) -> Machine {
        let mut machine = Machine {
            flow: Flow::Return(Term::NIL),
            stack: Stack::default(),
            store: Store::default(),
            globals: Globals::default(),
            scope: Scope::default(),
            thread: 0,
            state: context.dialect.initial_state(),
            tick: Cell::new(0),
            stop_at: 0,
            event: None,
            muted: false,
            budget: Budget::recording(),
            actions: 0,
            watch: None,
            expansion: Expansion::default(),
            printed: 0,
            log: Some(Box::default()),
            context,
        };
        machine.then(|machine, _| machine.dialect().start(machine));
        machine
    }

    /// A copy that will do exactly what this machine does from here on, and records nothing.
    pub(crate) fn checkpoint(&mut self) -> Machine {
        Machine {
            context: self.context.clone(),
            flow: self.flow.clone(),
            stack: self.stack.snapshot(),
            store: self.store.clone(),
            globals: self.globals.clone(),
            scope: self.scope.clone(),
            state: self.state.duplicate(),
            event: self.event.clone(),
            budget: self.budget.replaying(),
            watch: None,
            expansion: self.expansion.clone(),
            tick: self.tick.clone(),
            log: None,
            ..*self
        }
    }

    /// A copy of a checkpoint that records from here on, after the log that there was when it was made.
    pub(crate) fn recorder(&mut self, log: Log) -> Machine {
        self.context.verdicts.borrow_mut().retain(|(turn, _)| *turn <= self.budget.turns());
        Machine { budget: self.budget.recording_again(), log: Some(Box::new(log)), ..self.checkpoint() }
    }

    /// A copy with this machine's definitions and data but a task of its own, such as an expression
    /// at the prompt. Nothing it does reaches the recording. A fault halts it as a logged failure.
    pub(crate) fn fork(&mut self, task: impl FnOnce(&mut Machine) -> Flow) -> Machine {
        let mut fork = Machine {
            stack: Stack::default(),
            muted: true,
            budget: Budget::forked(),
            expansion: self.expansion.forked(),
            log: Some(Box::default()),
            ..self.checkpoint()
        };
        fork.flow = task(&mut fork);
        fork
    }

    /// Runs until the tick `stop_at`, the end, or about `fuel` calls' worth of work.
    pub(crate) fn run(&mut self, stop_at: u64, fuel: u64) -> Pause {
        self.context.symbols.clone().owning(|| self.run_slice(stop_at, fuel))
    }

    fn run_slice(&mut self, stop_at: u64, fuel: u64) -> Pause {
        self.stop_at = stop_at;
        self.budget.resume(&self.context, fuel);
        self.begin_watch_if_due();
        let mut flow = std::mem::replace(&mut self.flow, Flow::Return(Term::Void));
        let pause = loop {
            if self.tick() >= stop_at {
                break Pause::Arrived;
            }
            if self.budget.is_slice_spent() {
                break Pause::OutOfFuel;
            }
            meter::charge(2);
            flow = match flow {
                Flow::Eval(code, env) => self.eval(code, env),
                Flow::Return(value) => self.resume(value),
                Flow::Apply(application) => self.apply(*application),
                Flow::Raise(fault) => self.raise(fault, None),
                Flow::Unwind(fault) => self.unwind(fault),
                Flow::Halt(_) => break Pause::Halted,
            };
        };
        self.flow = flow;
        self.budget.suspend();
        pause
    }

    pub(crate) fn context(&self) -> &Rc<Context> {
        &self.context
    }

    pub(crate) fn dialect(&self) -> &'static dyn Dialect {
        self.context.dialect
    }

    #[inline]
    pub(crate) fn tick(&self) -> u64 {
        self.tick.get()
    }

    /// The value that the run ended with.
    pub(crate) fn result(&self) -> Option<&Term> {
        match &self.flow {
            Flow::Halt(value) => Some(value),
            _ => None,
        }
    }

    /// The dialect's own state, as `Dialect::initial_state` made it.
    #[inline]
    pub(crate) fn state<T: State>(&self) -> &T {
        (&*self.state as &dyn Any).downcast_ref().expect("a dialect asks only for its own state")
    }

    #[inline]
    pub(crate) fn state_mut<T: State>(&mut self) -> &mut T {
        (&mut *self.state as &mut dyn Any).downcast_mut().expect("a dialect asks only for its own state")
    }

    /// Writes to the program's output.
    pub(crate) fn print(&mut self, text: &str) {
        meter::charge_bytes(text.len());
        self.printed += text.len();
        if let Some(log) = &mut self.log {
            log.output.push_str(text);
        }
    }

    /// How many bytes the program has printed.
    pub(crate) fn printed(&self) -> usize {
        self.printed
    }
}
