//! Scheme: R7RS-small with the macro systems and libraries of R6RS, Guile, MIT Scheme and Chicken.
//!
//! A top-level form goes through `expand` and `compile`, and runs with the `library` of standard
//! procedures before the next one is read; `toplevel` drives that, and `libraries` imports others.

mod compile;
mod expand;
mod forms;
mod hygiene;
mod libraries;
mod library;
mod lint;
mod literals;
mod load_path;
pub(crate) mod notation;
mod patterns;
mod state;
#[cfg(test)]
mod tests;
mod toplevel;

use crate::machine::{
    At, Code, Dialect, Env, Fault, Flow, Machine, Misuse, Mode, Outcome, Purity, Rejection, Scope, State,
    Visit,
};
use crate::syntax::Notation;
use crate::term::{Symbol, Term};

pub(crate) struct Scheme;

impl Dialect for Scheme {
    fn id(&self) -> &'static str {
        "scheme"
    }

    fn name(&self) -> &'static str {
        "Scheme"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &load_path::EXTENSIONS
    }

    fn notation(&self) -> &'static Notation {
        &notation::NOTATION
    }

    fn initial_state(&self) -> Box<dyn State> {
        Box::new(state::Scheme::new(state::Hooks { eval: toplevel::eval, libraries: libraries::carry_out }))
    }

    fn start(&self, machine: &mut Machine) -> Flow {
        if let Err(fault) = expand::define_standard_macros(machine, &libraries::MACROS) {
            return Flow::Raise(fault);
        }
        let file = machine.context().file();
        state::change_current_module(machine, |module| module.file = file);
        library::define_all(machine);
        toplevel::program(machine)
    }

    fn expands_by_running(&self) -> bool {
        true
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

    fn is_symbol_macro(&self, machine: &Machine, name: Symbol, mode: Mode, scope: &Scope) -> bool {
        expand::is_symbol_macro(machine, name, mode, scope)
    }

    fn visited(&self, machine: &mut Machine, _: &Term, mode: Mode, scope: &mut Scope) {
        expand::visited(machine, mode, scope);
    }

    fn variables(&self, binder: &Term, mode: Mode) -> Vec<Term> {
        expand::variables(binder, mode)
    }

    fn is_core_form(&self, name: &str) -> bool {
        forms::is_keyword(name)
    }

    fn defined_name<'a>(&self, form: &'a Term) -> Option<&'a Term> {
        let target =
            form.nth(1).filter(|_| form.head_name().starts_with("def") || form.head_name() == "set!")?;
        Some(target.car().unwrap_or(target))
    }

    /// A variable that has a keyword's name gets a number after a dot.
    fn written_name(&self, local: Symbol) -> (Symbol, Option<usize>) {
        let keyword = |(stem, _): (&str, &str)| forms::is_keyword(stem).then(|| Symbol::new(stem));
        (local.name().rsplit_once('.').and_then(keyword).unwrap_or(local), None)
    }

    fn evaluate(&self, machine: &mut Machine, form: &Term, env: &Env, scope: &Scope) -> Flow {
        toplevel::evaluate(machine, form, env, scope)
    }

    fn compile(&self, _: &Machine, form: &Term) -> Option<Code> {
        Some(compile::program(form, &Env::EMPTY, compile::Source::OPENED))
    }

    fn rejections(&self, machine: &Machine) -> Vec<Rejection> {
        lint::rejections(machine)
    }

    fn standard_function(&self, name: Symbol) -> Option<Purity> {
        library::purity(&name.name())
    }

    fn is_true(&self, value: &Term) -> bool {
        library::is_true(value)
    }

    fn misuse(&self, misuse: Misuse<'_>) -> Fault {
        library::error::misuse(misuse)
    }

    fn missing_global(&self, machine: &mut Machine, name: Symbol) -> Flow {
        expand::supply(machine, name).into()
    }

    fn describe(&self, machine: &Machine, _: Symbol, reason: &Term) -> String {
        library::error::describe(machine, reason)
    }

    fn intercept(&self, machine: &mut Machine, fault: &Fault) -> Option<Flow> {
        library::intercept(machine, fault)
    }
}
