//! OftLisp. A module is expanded in full before any of it runs, so its macros see only its imports.

mod compile;
mod errors;
mod expand;
mod library;
mod locate;
mod module;
pub(crate) mod notation;
mod parameters;
mod program;
#[cfg(test)]
mod tests;

use crate::dialect::classic;
use crate::machine::{
    At, Code, Dialect, Env, Fault, Flow, Machine, Misuse, Mode, Outcome, Rejection, Scope, State, Visit,
};
use crate::syntax::Notation;
use crate::term::{Symbol, Term};
use compile::Compiler;
use module::Modules;

pub(crate) struct OftLisp;

impl Dialect for OftLisp {
    fn id(&self) -> &'static str {
        "oftlisp"
    }

    fn name(&self) -> &'static str {
        "OftLisp"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["oft"]
    }

    fn notation(&self) -> &'static Notation {
        &notation::NOTATION
    }

    fn initial_state(&self) -> Box<dyn State> {
        Box::<Modules>::default()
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

    fn visited(&self, _: &mut Machine, item: &Term, mode: Mode, scope: &mut Scope) {
        expand::visited(item, mode, scope);
    }

    fn variables(&self, binder: &Term, mode: Mode) -> Vec<Term> {
        expand::variables(binder, mode)
    }

    fn is_core_form(&self, name: &str) -> bool {
        expand::is_primitive(name)
    }

    fn defined_name<'a>(&self, form: &'a Term) -> Option<&'a Term> {
        let target = form.nth(1).filter(|_| form.head_name().starts_with("def"))?;
        Some(target.car().unwrap_or(target))
    }

    fn evaluate(&self, machine: &mut Machine, form: &Term, env: &Env, scope: &Scope) -> Flow {
        let namespace = machine.state::<Modules>().every_name(&machine.globals);
        program::evaluate(machine, form, namespace, env.clone(), scope)
    }

    fn compile(&self, machine: &Machine, form: &Term) -> Option<Code> {
        let namespace = machine.state::<Modules>().current.namespace.clone();
        (!module::is_header(form)).then(|| Compiler::new(form, namespace, Env::EMPTY, false).top_level(form))
    }

    fn rejections(&self, machine: &Machine) -> Vec<Rejection> {
        classic::rejections(
            machine,
            &machine.state::<Modules>().current.namespace.values().copied().collect(),
        )
    }

    fn is_true(&self, value: &Term) -> bool {
        !value.is_nil()
    }

    fn misuse(&self, misuse: Misuse<'_>) -> Fault {
        match misuse {
            Misuse::NotCallable(value) => errors::expected("a function", value),
            Misuse::Arity { name, wants, args } => errors::wrong_count(name, wants, args.len()),
            Misuse::Unassigned(name) => Fault::fatal(format!("{} has no value yet", errors::shown(name))),
        }
    }

    fn missing_global(&self, machine: &mut Machine, name: Symbol) -> Flow {
        Flow::Raise(module::undefined(machine, name))
    }

    fn describe(&self, _: &Machine, _: Symbol, reason: &Term) -> String {
        errors::shown(reason)
    }
}
