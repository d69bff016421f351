//! The predefined macros: those of `prelude.scm`, and the few that need Rust.

use std::rc::Rc;

use super::procedural::Procedural;
use super::rules::Rules;
use super::{include, quasiquote, syntax_case};
use crate::dialect::scheme::forms::Core;
use crate::dialect::scheme::hygiene::standard;
use crate::dialect::scheme::library::error::MESSAGE_CHARS;
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::state::{ScopeId, state_mut};
use crate::machine::{Definition, Fault, Flow, Level, Machine, Outcome, Scope, StepKind, Transformer};
use crate::term::Term;

const PRELUDE: &str = include_str!("prelude.scm");

/// A macro that is written in Rust.
#[derive(Clone, Copy)]
pub(crate) struct Native {
    pub(crate) name: &'static str,
    pub(crate) kind: StepKind,
    pub(crate) expand: fn(&mut Machine, &Term) -> Outcome<Flow>,
}

impl Native {
    pub(crate) const fn new(name: &'static str, expand: fn(&mut Machine, &Term) -> Outcome<Flow>) -> Native {
        Native { name, kind: StepKind::Macro, expand }
    }

    pub(crate) fn definition(self) -> Definition {
        Definition::of_macro(&Term::symbol(self.name), self, &Term::NIL, Level::Predefined)
    }
}

const NATIVE: [Native; 3] = [
    Native::new("quasiquote", |_, call| quasiquote::expand(call).map(Flow::Return)),
    Native::new("quasisyntax", |machine, call| syntax_case::quasisyntax(machine, call).map(Flow::Return)),
    Native::new("syntax-error", |_, call| Err(syntax_error(call))),
];

impl Transformer for Native {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, _: &Scope) -> Outcome<Flow> {
        (self.expand)(machine, call)
    }

    fn kind(&self) -> StepKind {
        self.kind
    }

    fn is_hygienic(&self) -> bool {
        true
    }
}

/// Makes the scope that every module starts with, of these macros and the expander's own.
pub(crate) fn define_standard_macros(machine: &mut Machine, others: &[Native]) -> Outcome<()> {
    let (mut scope, context) = (Scope::default(), machine.context().clone());
    NATIVE.iter().chain(&include::MACROS).chain(others).for_each(|native| scope.define(native.definition()));
    for form in context.forms(&context.project.built_in("prelude.scm", PRELUDE))? {
        let Some(Core::DefineSyntax { name, transformer, .. }) = Core::parse(&form) else { continue };
        scope.define(if transformer.head_name() == "syntax-rules" {
            Definition::of_macro(name, Rules::new(transformer, ScopeId::Standard), &form, Level::Predefined)
        } else {
            let transformer = Procedural::unloaded(machine, transformer, ScopeId::Standard);
            Definition::of_macro(name, transformer, &form, Level::Predefined)
        });
    }
    state_mut(machine).standard = scope.clone();
    machine.scope = scope;
    Ok(())
}

pub(crate) fn begin(forms: Term) -> Term {
    Term::cons(standard(sym!("begin")).into(), forms)
}

fn syntax_error(call: &Term) -> Fault {
    let words = call.skip(1).items().map(|part| part.as_text().map_or_else(|| brief(part), str::to_owned));
    let spaced =
        words.flat_map(|word| [' '].into_iter().chain(word.chars()).take(MESSAGE_CHARS).collect::<Vec<_>>());
    Fault::fatal(spaced.skip(1).take(MESSAGE_CHARS).collect::<String>())
}
