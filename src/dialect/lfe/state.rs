//! LFE's part of the machine's state.

use std::rc::Rc;

use rpds::{HashTrieMap, List};

use super::library::Natives;
use super::module::Module;
use crate::dialect::erlang::runtime::{self, Language};
use crate::machine::{Machine, Scope};
use crate::term::{Pos, Symbol, Term};

#[derive(Clone, Default)]
pub(super) struct LfeState {
    pub(super) file: FileState,
    /// How many of the forms came before the expression of `-e`, once that has begun.
    pub(super) file_forms: Option<usize>,
    /// Every module asked for so far; `None` if it has no source, or while it is being read.
    pub(super) modules: HashTrieMap<Symbol, Option<Rc<Module>>>,
    /// The module in which top-level expressions and the prompt are evaluated.
    pub(super) shell: Option<Rc<Module>>,
    /// The opened file's module, if that is written in Erlang.
    pub(super) opened_erlang: Option<Symbol>,
    pub(super) expander: ExpanderRun,
    /// How often `LINE` and its kin were expanded. Code that uses them is good for one place only.
    pub(super) place_reads: u64,
    /// The `$ENV` that a macro got last.
    pub(super) latest_environment: Term,
    pub(super) natives: Natives,
}

/// What the expander knows about the file that it is in.
#[derive(Clone, Default)]
pub(super) struct FileState {
    /// Whether functions are left unexpanded until they are called, as those of other modules are.
    pub(super) is_lazy: bool,
    pub(super) module: Option<Symbol>,
    /// The top-level form being expanded.
    pub(super) place: Option<Pos>,
    /// The name and arity of the function being expanded.
    pub(super) function: Option<(Term, usize)>,
    /// The forms so far, newest first, each with the macro environment after it.
    pub(super) forms: List<(Term, Scope)>,
    /// How many of them have been emitted.
    pub(super) emitted: usize,
    /// The macro environment before the first module, from which every module starts.
    pub(super) preamble: Option<Scope>,
    /// How many `eval-when-compile` blocks have begun.
    pub(super) block: u32,
    /// The calls that compile-time functions make to functions not defined yet, by callee and arity:
    /// the block, the caller's name, and the call.
    pub(super) early_calls: HashTrieMap<(Symbol, usize), (u32, Term, Term)>,
}

/// What predefined macros remember during one run of the expander.
#[derive(Clone, Copy, Default)]
pub(super) struct ExpanderRun {
    /// How many names `fun` and `do` have made up.
    pub(super) variables: u64,
    pub(super) loops: u64,
    /// Whether the program started this run, on a form that is on no line.
    pub(super) is_requested: bool,
}

impl Language for LfeState {
    fn duplicate(&self) -> Box<dyn Language> {
        Box::new(self.clone())
    }

    fn opened_module(&self) -> Symbol {
        self.shell.as_ref().map_or(sym!("lfe_eval"), |module| module.name)
    }
}

#[inline]
pub(super) fn state(machine: &Machine) -> &LfeState {
    runtime::language(machine)
}

#[inline]
pub(super) fn state_mut(machine: &mut Machine) -> &mut LfeState {
    runtime::language_mut(machine)
}
