//! Lisp Flavoured Erlang 2.2.0.

#[macro_use]
mod forms;

mod compile;
mod definitions;
mod elsewhere;
mod errors;
mod expand;
mod file;
pub(crate) mod include;
mod library;
mod lint;
mod loader;
mod module;
mod notation;
mod predefined;
mod program;
mod reflection;
mod state;
mod transformer;

use std::path::{Path, PathBuf};

use super::erlang::project::Layout;
use super::erlang::runtime::{self, Node};
use crate::machine::{
    At, Code, Dialect, Env, Fault, Flow, Machine, MissedMacro, Misuse, Mode, Outcome, Purity, Rejection,
    Scope, Stack, State, Thread, Visit,
};
use crate::project::Project;
use crate::syntax::{Bracket, Holds, Notation, Prefix};
use crate::term::{Bits, Origin, Rewrite, Symbol, Term};
use forms::{Core, Rank};
use notation::{MAP, QUOTES};
use state::LfeState;

pub(crate) struct Lfe;

pub(crate) static NOTATION: Notation = Notation {
    brackets: &[Bracket::PARENTHESES, Bracket::SQUARE, Bracket::HASH, MAP, BINARY],
    prefixes: &[QUOTES[0], QUOTES[1], QUOTES[2], QUOTES[3], ("#.", Prefix::Converts(read_evaluated))],
    ..notation::NOTATION
};

const BINARY: Bracket = Bracket { open: "#B(", close: ")", holds: Holds::Other(read_binary) };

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
        &NOTATION
    }

    fn initial_state(&self) -> Box<dyn State> {
        Node::running(LfeState { natives: reflection::NATIVES, ..LfeState::default() })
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
        forms::bound_variables(binder, mode)
    }

    fn is_core_form(&self, name: &str) -> bool {
        Core::named(Symbol::new(name)).is_some_and(|core| core.rank() != Rank::Word)
    }

    fn defined_name<'a>(&self, form: &'a Term) -> Option<&'a Term> {
        let target =
            form.nth(1).filter(|_| form.head_name().starts_with("def") || form.head_name() == "set")?;
        Some(target.car().unwrap_or(target))
    }

    fn written_name(&self, local: Symbol) -> (Symbol, Option<usize>) {
        local.signature().map_or((local, None), |function| (function.name, Some(function.arity)))
    }

    fn predefined_macros(&self) -> Vec<&'static str> {
        predefined::names()
    }

    fn evaluate(&self, machine: &mut Machine, form: &Term, env: &Env, scope: &Scope) -> Flow {
        compile::evaluate_at_prompt(machine, form, env, scope)
    }

    fn compile(&self, machine: &Machine, form: &Term) -> Option<Code> {
        program::compile_for_analysis(machine, form)
    }

    fn rejections(&self, machine: &Machine) -> Vec<Rejection> {
        lint::rejections(machine)
    }

    fn standard_function(&self, name: Symbol) -> Option<Purity> {
        loader::purity(name)
    }

    fn macro_elsewhere(&self, machine: &Machine, name: Symbol) -> Option<MissedMacro> {
        elsewhere::find(machine, name)
    }

    /// `module:name/arity`, with or without its first and its last part.
    fn spellings<'a>(&self, name: &'a str) -> Vec<&'a str> {
        let with_arity =
            name.rsplit_once('/').filter(|(bare, arity)| !bare.is_empty() && arity.parse::<u8>().is_ok());
        let local = |name: &'a str| name.split_once(':').map(|(_, local)| local).filter(|it| !it.is_empty());
        let names = [name].into_iter().chain(with_arity.map(|(bare, _)| bare));
        names.flat_map(|name| [name].into_iter().chain(local(name))).collect()
    }

    fn tests(&self, machine: &Machine) -> Vec<Term> {
        program::tests(machine).into_iter().map(|(_, name)| name).collect()
    }

    fn files_to_test(&self, project: &Project, folder: Option<&Path>) -> Vec<PathBuf> {
        Layout::of(project).own_sources(folder, &["lfe", "erl"])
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

    fn intercept(&self, machine: &mut Machine, fault: &Fault) -> Option<Flow> {
        runtime::crashes::intercept(machine, fault)
    }

    fn preempt(&self, machine: &mut Machine, resume: Flow) -> Flow {
        runtime::scheduler::preempt(machine, resume)
    }

    fn thread(&self, machine: &Machine) -> Option<Thread> {
        runtime::inspect::thread(machine)
    }

    fn waiting_thread<'a>(&self, machine: &'a Machine, id: u32) -> Option<(&'a Stack, &'a (Code, Env))> {
        runtime::inspect::waiting(machine, id)
    }
}

fn read_evaluated(expression: Term, origin: Origin) -> Result<Term, String> {
    let value = reflection::evaluate_constant(&Lfe, &expression)
        .map_err(|cause| format!("the expression after `#.` fails: {cause}"))?;
    Ok(value.rewrite(|_| Rewrite::Enter(origin)))
}

fn read_binary(segments: Vec<Term>) -> Result<Term, String> {
    let byte = |term: &Term| u8::try_from(term.as_int()?).ok();
    let mut bytes = Vec::new();
    let is_plain = segments.iter().all(|segment| match segment {
        Term::Pair(_) => {
            segment.length().is_some()
                && segment.items().all(|code| byte(code).inspect(|b| bytes.push(*b)).is_some())
        }
        _ => byte(segment).inspect(|b| bytes.push(*b)).is_some(),
    });
    if is_plain {
        return Ok(Bits::from_bytes(bytes).into());
    }
    reflection::evaluate_constant(&Lfe, &Term::cons(atom!("binary"), Term::list(segments)))
        .map_err(|cause| format!("this binary cannot be built: {cause}"))
}
