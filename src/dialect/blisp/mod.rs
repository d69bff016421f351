//! The language of the book Building LISP. Macros are values, and a call is expanded each time it
//! is evaluated.

mod compile;
mod errors;
mod form;
mod library;
mod listing;
mod long_forms;
mod macros;
pub(crate) mod notation;
mod program;
mod resolve;
mod state;
#[cfg(test)]
mod tests;
mod variables;

use crate::dialect::classic;
use crate::machine::{
    At, Cause, Code, Dialect, Env, Fault, Flow, Machine, Misuse, Mode, Outcome, Rejection, Scope, State,
    Visit,
};
use crate::syntax::Notation;
use crate::term::{Symbol, Term};

pub(crate) struct BuildingLisp;

impl Dialect for BuildingLisp {
    fn id(&self) -> &'static str {
        "blisp"
    }

    fn name(&self) -> &'static str {
        "Building LISP"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["lisp"]
    }

    fn notation(&self) -> &'static Notation {
        &notation::NOTATION
    }

    fn initial_state(&self) -> Box<dyn State> {
        Box::<state::Listing>::default()
    }

    fn start(&self, machine: &mut Machine) -> Flow {
        program::start(machine)
    }

    fn expands_by_running(&self) -> bool {
        true
    }

    fn visit(&self, machine: &mut Machine, form: &Term, _: Mode, scope: &Scope, at: &At) -> Outcome<Visit> {
        Ok(listing::visit(machine, form, scope, at))
    }

    fn visited(&self, _: &mut Machine, item: &Term, _: Mode, scope: &mut Scope) {
        listing::hide_macros(form::defined_name(item), scope);
    }

    fn variables(&self, binder: &Term, _: Mode) -> Vec<Term> {
        form::parameter_names(binder).cloned().collect()
    }

    fn is_core_form(&self, name: &str) -> bool {
        form::is_special(name)
    }

    fn defined_name<'a>(&self, form: &'a Term) -> Option<&'a Term> {
        let target = form.nth(1).filter(|_| form.head_name().starts_with("DEF"))?;
        Some(target.car().unwrap_or(target))
    }

    fn evaluate(&self, machine: &mut Machine, form: &Term, env: &Env, scope: &Scope) -> Flow {
        let env = variables::with_local_macros(machine, env, scope);
        Flow::Eval(compile::Position::detached(form, false).compile(form), env)
    }

    fn compile(&self, machine: &Machine, form: &Term) -> Option<Code> {
        Some(resolve::resolved(form, &machine.scope))
    }

    /// A `DEFINE` binds wherever it is evaluated, so one at any depth may be meant.
    fn rejections(&self, machine: &Machine) -> Vec<Rejection> {
        let forms = machine.log().into_iter().flat_map(|log| &log.program);
        let definitions = forms.flat_map(|form| form.descendants().take(classic::LARGEST_FORM as usize));
        classic::rejections(
            machine,
            &definitions.filter_map(|it| form::defined_name(it)?.as_symbol()).collect(),
        )
    }

    fn is_true(&self, value: &Term) -> bool {
        !value.is_nil()
    }

    fn misuse(&self, misuse: Misuse<'_>) -> Fault {
        match misuse {
            Misuse::NotCallable(value) => errors::wrong_type(value, "a function"),
            Misuse::Arity { name, wants, args } => errors::wrong_count(name, wants, args.len()),
            Misuse::Unassigned(name) => errors::unbound(name),
        }
    }

    fn unreadable(&self, fault: Fault) -> Fault {
        match (fault.cause(), fault.message()) {
            (Cause::Fatal, Some(message)) => fault.clone().saying(format!("Syntax error: {message}")),
            _ => fault,
        }
    }

    fn missing_global(&self, _: &mut Machine, name: Symbol) -> Flow {
        Flow::Raise(errors::unbound(&name.into()))
    }

    fn describe(&self, _: &Machine, _: Symbol, reason: &Term) -> String {
        errors::shown(reason)
    }
}
