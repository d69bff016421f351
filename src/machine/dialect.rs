//! What a language must tell the machine and the layers above it.

use std::any::Any;
use std::path::{Path, PathBuf};

use super::{
    Arity, At, Code, Env, Fault, Flow, Machine, MissedMacro, Mode, Outcome, Rejection, Scope, Stack, Visit,
};
use crate::project::Project;
use crate::syntax::Notation;
use crate::term::{Symbol, Term};

/// A dialect's part of the machine's state. It is cloned for every checkpoint, so anything large in
/// it belongs in a persistent collection.
pub(crate) trait State: Any {
    fn duplicate(&mut self) -> Box<dyn State>;
}

/// An error that the machine finds and the dialect words.
pub(crate) enum Misuse<'a> {
    NotCallable(&'a Term),
    /// A built-in was given the wrong number of arguments.
    Arity {
        name: &'static str,
        wants: Arity,
        args: &'a [Term],
    },
    /// A variable was read before its definition ran.
    Unassigned(&'a Term),
}

/// The running process, for a dialect that has them.
pub(crate) struct Thread {
    pub(crate) name: String,
    pub(crate) mailbox: Vec<Term>,
    /// The other live processes and what each is doing.
    pub(crate) others: Vec<String>,
    /// Their values of `Machine::thread`.
    pub(crate) other_ids: Vec<u32>,
}

/// What a library function does, apart from calling the functions that it is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purity {
    Pure,
    /// It may change something.
    Impure,
}

pub(crate) trait Dialect: Sync {
    /// The word after `--dialect`.
    fn id(&self) -> &'static str;

    /// The name shown to people.
    fn name(&self) -> &'static str;

    /// File extensions, in lower case and without the dot.
    fn extensions(&self) -> &'static [&'static str];

    fn notation(&self) -> &'static Notation;

    fn initial_state(&self) -> Box<dyn State>;

    /// Processes the context's file and expression as its goal asks; see `Machine::each_form`.
    fn start(&self, machine: &mut Machine) -> Flow;

    /// Whether the program has to run for its macros to expand.
    fn expands_by_running(&self) -> bool {
        false
    }

    /// Says what the expander does with a list that stands where `mode` says.
    fn visit(&self, machine: &mut Machine, form: &Term, mode: Mode, scope: &Scope, at: &At)
    -> Outcome<Visit>;

    /// Whether `visit` is to see a symbol that stands where `mode` says, as it sees every list.
    fn is_symbol_macro(&self, _machine: &Machine, _name: Symbol, _mode: Mode, _scope: &Scope) -> bool {
        false
    }

    /// For a `Plan` that binds: updates the scope of the later items, given an expanded one.
    fn visited(&self, _machine: &mut Machine, _item: &Term, _mode: Mode, _scope: &mut Scope) {}

    /// The variables that a term given to `Scope::bind` binds.
    fn variables(&self, binder: &Term, mode: Mode) -> Vec<Term>;

    /// Whether a name is one of the language's own forms.
    fn is_core_form(&self, name: &str) -> bool;

    /// The name that a top-level form defines or assigns, expanded or not, as far as its look tells.
    fn defined_name<'a>(&self, form: &'a Term) -> Option<&'a Term>;

    /// How a local name of the compiled code was written, and the arity if that is part of the name.
    fn written_name(&self, local: Symbol) -> (Symbol, Option<usize>) {
        (local, None)
    }

    /// The predefined macros that no `Scope` holds.
    fn predefined_macros(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// Expands and evaluates `form` among the variables of a step, in a forked machine.
    fn evaluate(&self, machine: &mut Machine, form: &Term, env: &Env, scope: &Scope) -> Flow;

    /// An expanded top-level form as code, for analysis only; `None` if it holds none. A name
    /// that a module supplies becomes a global under a longer name.
    fn compile(&self, machine: &Machine, form: &Term) -> Option<Code>;

    /// All that the language would refuse in the expanded program, in the order of the source. It
    /// leaves out what only follows from a form whose expansion failed.
    fn rejections(&self, _machine: &Machine) -> Vec<Rejection> {
        Vec::new()
    }

    /// For a name that is no macro here: a macro of another file that it might have meant.
    fn macro_elsewhere(&self, _machine: &Machine, _name: Symbol) -> Option<MissedMacro> {
        None
    }

    /// For analysis: what a global does, if it is a library function that is loaded on its first use.
    fn standard_function(&self, _name: Symbol) -> Option<Purity> {
        None
    }

    /// The ways to refer to the function that the machine knows by `name`, the barest last.
    fn spellings<'a>(&self, name: &'a str) -> Vec<&'a str> {
        vec![name]
    }

    /// The names of the opened file's tests, each with the origin of its definition.
    fn tests(&self, _machine: &Machine) -> Vec<Term> {
        Vec::new()
    }

    /// The files that may hold tests under a folder, or else in the whole project.
    fn files_to_test(&self, _project: &Project, _folder: Option<&Path>) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Whether a breakpoint's condition holds.
    fn is_true(&self, value: &Term) -> bool;

    fn misuse(&self, misuse: Misuse<'_>) -> Fault;

    /// Rewords the reader's error, for a dialect with messages of its own.
    fn unreadable(&self, fault: Fault) -> Fault {
        fault
    }

    /// Supplies the value of an `Op::Global` that has none, or raises.
    fn missing_global(&self, machine: &mut Machine, name: Symbol) -> Flow;

    /// Words an exception that nothing caught.
    fn describe(&self, machine: &Machine, class: Symbol, reason: &Term) -> String;

    /// Takes over a fault before the stack unwinds, for handlers that run where it was raised.
    fn intercept(&self, _machine: &mut Machine, _fault: &Fault) -> Option<Flow> {
        None
    }

    /// Called when the time set with `Machine::preempt_after` is up; `resume` goes on as before.
    fn preempt(&self, _machine: &mut Machine, resume: Flow) -> Flow {
        resume
    }

    fn thread(&self, _machine: &Machine) -> Option<Thread> {
        None
    }

    /// The stack of a process that is not running, and the expression at which it will go on.
    fn waiting_thread<'a>(&self, _machine: &'a Machine, _id: u32) -> Option<(&'a Stack, &'a (Code, Env))> {
        None
    }
}
