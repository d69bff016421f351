//! Lisp Flavoured Erlang 2.2.0.

mod compile;
mod environment;
mod errors;
mod expand;
pub(crate) mod include;
mod indentation;
mod library;
mod loader;
mod matchspec;
mod module;
pub(crate) mod notation;
mod predefined;
mod program;
mod reflection;
mod rules;
mod transformer;

use std::rc::Rc;

use rpds::HashTrieMap;

use super::erlang::runtime::{self, Language, Node};
use crate::machine::{
    At, Code, Dialect, Env, Fault, Flow, Machine, Misuse, Mode, Outcome, Purity, Scope, State, Thread, Visit,
};
use crate::syntax::Notation;
use crate::term::{Symbol, Term};
use expand::FileState;
use module::Module;
use reflection::evaluate_constant;

pub(crate) struct Lfe;

#[derive(Clone, Default)]
struct LfeState {
    file: FileState,
    /// How many of the forms came before the expression of `-e`, once that has begun.
    file_forms: Option<usize>,
    /// Every module asked for so far; `None` if it has no source, or while it is being read.
    modules: HashTrieMap<Symbol, Option<Rc<Module>>>,
    /// The module in which top-level expressions and the prompt are evaluated.
    shell: Option<Rc<Module>>,
    expander: predefined::Expander,
    /// How often `LINE` and its kin were expanded. Code that uses them is good for one place only.
    place_reads: u64,
    /// The `$ENV` that a macro got last.
    latest_environment: Term,
}

impl Language for LfeState {
    fn duplicate(&self) -> Box<dyn Language> {
        Box::new(self.clone())
    }

    fn opened_module(&self) -> Symbol {
        self.shell.as_ref().map_or(sym!("lfe_eval"), |module| module.name)
    }
}

fn state(machine: &Machine) -> &LfeState {
    runtime::language(machine)
}

fn state_mut(machine: &mut Machine) -> &mut LfeState {
    runtime::language_mut(machine)
}

/// `(quote datum)`.
fn quoted(datum: impl Into<Term>) -> Term {
    list![atom!("quote"), datum.into()]
}

/// A term as it reads in a message.
fn shown(term: &Term) -> String {
    crate::syntax::show_within(term, &notation::NOTATION, 200)
}

impl Dialect for Lfe {
    fn id(&self) -> &'static str {
        "lfe"
    }

    fn name(&self) -> &'static str {
        "LFE"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["lfe"]
    }

    fn notation(&self) -> &'static Notation {
        &notation::NOTATION
    }

    fn initial_state(&self) -> Box<dyn State> {
        Node::running(LfeState::default())
    }

    fn start(&self, machine: &mut Machine) -> Flow {
        program::start(machine)
    }

    fn visit(
        &self,
        machine: &mut Machine,
        form: &Term,
        mode: Mode,
        scope: &Scope,
        at: &At,
    ) -> Outcome<Visit> {
        expand::visit(machine, form, mode, scope, at)
    }

    fn visited(&self, machine: &mut Machine, item: &Term, mode: Mode, scope: &mut Scope) {
        expand::visited(machine, item, mode, scope);
    }

    fn variables(&self, binder: &Term, mode: Mode) -> Vec<Term> {
        expand::variables(binder, mode)
    }

    fn is_core_form(&self, name: &str) -> bool {
        expand::is_core_form(name) || expand::is_data_form(name)
    }

    fn defined_name<'a>(&self, form: &'a Term) -> Option<&'a Term> {
        let target =
            form.nth(1).filter(|_| form.head_name().starts_with("def") || form.head_name() == "set")?;
        Some(target.car().unwrap_or(target))
    }

    fn written_name(&self, local: Symbol) -> (Symbol, Option<usize>) {
        let split = |(name, arity): (&str, &str)| Some((Symbol::new(name), Some(arity.parse().ok()?)));
        local.name().rsplit_once('/').and_then(split).unwrap_or((local, None))
    }

    fn predefined_macros(&self) -> Vec<&'static str> {
        predefined::names()
    }

    fn evaluate(&self, machine: &mut Machine, form: &Term, env: &Env, scope: &Scope) -> Flow {
        reflection::evaluate_at_prompt(machine, form, env, scope)
    }

    fn compile(&self, machine: &Machine, form: &Term) -> Option<Code> {
        program::compile_for_analysis(machine, form)
    }

    fn standard_function(&self, name: Symbol) -> Option<Purity> {
        loader::purity(name)
    }

    /// `module:name/arity`, with or without its first and its last part.
    fn spellings<'a>(&self, name: &'a str) -> Vec<&'a str> {
        let with_arity =
            name.rsplit_once('/').filter(|(bare, arity)| !bare.is_empty() && arity.parse::<u8>().is_ok());
        let local = |name: &'a str| name.split_once(':').map(|(_, local)| local).filter(|it| !it.is_empty());
        let names = [name].into_iter().chain(with_arity.map(|(bare, _)| bare));
        names.flat_map(|name| [name].into_iter().chain(local(name))).collect()
    }

    fn is_true(&self, value: &Term) -> bool {
        *value == Term::truth(true)
    }

    fn misuse(&self, misuse: Misuse<'_>) -> Fault {
        errors::misuse(misuse)
    }

    fn missing_global(&self, machine: &mut Machine, name: Symbol) -> Flow {
        loader::resolve(machine, name).into()
    }

    fn describe(&self, _: &Machine, class: Symbol, reason: &Term) -> String {
        errors::describe(class, reason)
    }

    fn preempt(&self, machine: &mut Machine, resume: Flow) -> Flow {
        runtime::scheduler::preempt(machine, resume)
    }

    fn thread(&self, machine: &Machine) -> Option<Thread> {
        runtime::inspect::thread(machine)
    }
}
