//! The forms that define macros.

use std::rc::Rc;

use super::definitions::{
    current_scope, current_scope_id, define, folded_if_installed, level_of, own_definition,
    set_spliced_macros, spliced_macros, top_level_id,
};
use super::procedural::{DefineMacro, Parameter, Procedural, Synonym, parameter_name};
use super::rules::Rules;
use super::{Place, begin, body, unloaded};
use crate::dialect::scheme::forms::{
    Core, MacroBinding, Value, check_distinct, is_keyword, pairs, parameters,
};
use crate::dialect::scheme::hygiene::{Denotation, denote, macro_called};
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::state::{ScopeId, Standard, current_module, state, state_mut};
use crate::machine::{
    At, Definition, Fault, Flow, Level, Machine, Meaning, Mode, Outcome, Plan, Procedure, Scope, Space,
    StepKind, Transformer, Visit,
};
use crate::term::Term;

/// Whether a form is a `syntax-rules`, under whatever name that was imported.
pub(super) fn is_rules(machine: &Machine, form: &Term, scope: &Scope) -> bool {
    let standard = state(machine).standard.get(sym!("syntax-rules"), Space::Operator);
    let both =
        macro_called(machine, form, scope).and_then(|it| it.transformer().zip(standard?.transformer()));
    both.is_some_and(|(a, b)| Rc::ptr_eq(a, b))
}

/// The transformer, if no code has to run for it: one of rules, or the name of another macro.
fn ready_transformer(
    machine: &Machine,
    written: &Term,
    scope: &Scope,
    defined_in: ScopeId,
) -> Outcome<Option<Rc<dyn Transformer>>> {
    if is_rules(machine, written, scope) {
        let rules = Rules::new(written, defined_in);
        if !current_module(machine).is_trusted() {
            rules.check()?;
        }
        return Ok(Some(Rc::new(rules)));
    }
    Ok(match written.as_symbol().map(|name| denote(machine, name, scope)) {
        Some(Denotation::Defined(definition)) => definition.transformer().cloned(),
        Some(Denotation::Free(name)) if is_keyword(&name.name()) => Some(Rc::new(Synonym(name))),
        _ => None,
    })
}

/// A form whose transformers are being made.
#[derive(Clone)]
struct Making {
    /// With the transformers' expressions expanded.
    form: Term,
    scope: Scope,
    at: At,
    defined_in: ScopeId,
    /// The expressions that are left.
    rest: Term,
    made: Vec<Rc<dyn Transformer>>,
}

impl Making {
    fn finish(
        mut self,
        machine: &mut Machine,
        next: impl FnOnce(&mut Machine, Making) -> Flow + Clone + 'static,
    ) -> Flow {
        while let Some((written, rest)) = self.rest.split().map(|(car, cdr)| (car.clone(), cdr.clone())) {
            self.rest = rest;
            match ready_transformer(machine, &written, &self.scope, self.defined_in) {
                Ok(Some(transformer)) => self.made.push(transformer),
                Err(fault) => return self.fail(machine, fault),
                Ok(None) => {
                    let (expression, scope, defined_in) =
                        (written.clone(), self.scope.clone(), self.defined_in);
                    machine.then(move |machine, value| {
                        match Procedural::new(machine, value, &written, defined_in) {
                            Ok(transformer) => {
                                self.made.push(Rc::new(transformer));
                                self.finish(machine, next)
                            }
                            Err(fault) => self.fail(machine, fault),
                        }
                    });
                    return unloaded::evaluate_transformer(machine, &expression, &scope, defined_in);
                }
            }
        }
        next(machine, self)
    }

    fn fail(self, machine: &mut Machine, fault: Fault) -> Flow {
        machine.error_step(fault, self.form, self.scope, self.at)
    }
}

fn add_macro(machine: &mut Machine, form: &Term, transformer: Rc<dyn Transformer>, mode: Mode) {
    let Some(Core::DefineSyntax { is_parameter, name, .. }) = Core::parse(form) else { return };
    let transformer =
        if is_parameter { Rc::new(Parameter::new(machine, name, transformer)) } else { transformer };
    define(machine, Definition::new(name, Meaning::Macro(transformer), form, level_of(machine, mode)), mode);
}

/// Defines a macro before expansion reaches its `define-syntax`, if that takes no steps.
pub(super) fn declare_ahead(machine: &mut Machine, form: &Term, mode: Mode) {
    let Some(written) = form.nth(2).filter(|it| it.is_pair()) else { return };
    if !define_at_once(machine, form, mode).unwrap_or(true) && mode != Mode::Body {
        define_unloaded(machine, form, written, mode);
    }
}

/// Defines a macro whose transformer is ready, and says whether it was.
fn define_at_once(machine: &mut Machine, form: &Term, mode: Mode) -> Outcome<bool> {
    let Some(Core::DefineSyntax { name, transformer: written, .. }) = Core::parse(form) else {
        return Ok(false);
    };
    let scope = current_scope(machine, mode);
    if is_rules(machine, written, &scope)
        && own_definition(machine, name, mode).is_some_and(|it| it.form.is_same(form))
    {
        return Ok(true);
    }
    let defined_in = current_scope_id(machine, mode);
    let transformer = ready_transformer(machine, written, &scope, defined_in)?;
    Ok(transformer.map(|transformer| add_macro(machine, form, transformer, mode)).is_some())
}

/// Defines a top-level macro whose transformer is made at its first use, if nothing can tell.
fn define_unloaded(machine: &mut Machine, form: &Term, written: &Term, mode: Mode) -> bool {
    let is_inert = written.head_name().is_among(&["lambda", "identifier-syntax", "er-macro-transformer"]);
    let is_possible = is_inert && mode != Mode::Body && spliced_macros(machine, mode).is_none();
    if is_possible {
        let transformer = Procedural::unloaded(machine, written, top_level_id(machine));
        add_macro(machine, form, Rc::new(transformer), mode);
    }
    is_possible
}

pub(super) fn define_syntax(place: Place<'_>, machine: &mut Machine) -> Outcome<Visit> {
    let (written, mode) = (place.form.clone(), place.mode);
    let is_trusted = current_module(machine).is_trusted();
    if define_at_once(machine, &written, mode)?
        || is_trusted && written.nth(2).is_some_and(|it| define_unloaded(machine, &written, it, mode))
    {
        return Ok(Visit::Keep);
    }
    let (scope, at, defined_in) = (place.scope.clone(), place.at.clone(), current_scope_id(machine, mode));
    machine.then(move |machine, form| {
        let making = Making { rest: form.skip(2).clone(), form, scope, at, defined_in, made: Vec::new() };
        making.finish(machine, move |machine, Making { form, made, .. }| {
            made.into_iter().for_each(|transformer| add_macro(machine, &written, transformer, mode));
            Flow::Return(form)
        })
    });
    Ok(Visit::Run(place.walk(machine, Plan::new(&[Mode::Keep, Mode::Keep, Mode::Transformer]), place.scope)))
}

/// Makes the macros of a form like `let-syntax`, and gives them to `next` on top of `onto`.
fn bind_macros(
    place: Place<'_>,
    machine: &mut Machine,
    (onto, outer): (Scope, ScopeId),
    next: impl FnOnce(&mut Machine, Term, Scope) -> Flow + Clone + 'static,
) -> Flow {
    let (scope, at) = (place.scope.clone(), place.at.clone());
    machine.then(move |machine, form| {
        let Some(Core::LetSyntax { kind, bindings, .. }) = Core::parse(&form) else {
            return Flow::Return(form);
        };
        let rest = Term::list(pairs(bindings).map(|(_, written)| written.clone()));
        let (bindings, defined_in) =
            (bindings.clone(), state_mut(machine).marks.add_local(onto.clone(), outer));
        Making { form, scope, at, defined_in, rest, made: Vec::new() }.finish(
            machine,
            move |machine, making| {
                let mut inner = onto;
                for ((binding, (name, _)), transformer) in
                    bindings.items().zip(pairs(&bindings)).zip(&making.made)
                {
                    let name = match kind {
                        MacroBinding::Parameters => parameter_name(machine, name, &making.scope),
                        _ => Ok(name.clone()),
                    };
                    match name {
                        Ok(name) => inner.define(folded_if_installed(
                            machine,
                            Definition::new(
                                &name,
                                Meaning::Macro(transformer.clone()),
                                binding,
                                Level::Local,
                            ),
                        )),
                        Err(fault) => return making.clone().fail(machine, fault),
                    }
                }
                if kind == MacroBinding::Recursive {
                    state_mut(machine).marks.update(defined_in, inner.clone());
                }
                next(machine, making.form, inner)
            },
        )
    });
    place.walk(machine, Plan::new(&[Mode::Keep, Mode::MacroBindings, Mode::Keep]), place.scope)
}

pub(super) fn let_syntax(place: Place<'_>, machine: &mut Machine) -> Flow {
    if place.mode == Mode::Body && is_splicing(machine, place.form) {
        return splice(machine, place.form, Mode::Body, place.at);
    }
    let at = place.at.clone();
    bind_macros(place, machine, (place.scope.clone(), top_level_id(machine)), move |machine, form, inner| {
        body::open(machine, inner, form.skip(2), &at);
        machine.expand_items(
            form,
            Plan::new(&[Mode::Keep, Mode::Keep, Mode::Body]).binding(),
            current_scope(machine, Mode::Body),
            at,
        )
    })
}

/// Whether the forms of a `let-syntax` belong to the body or the top level around it. R6RS and Guile
/// say so, and R7RS says not. Any other program gets what its last form needs.
pub(crate) fn is_splicing(machine: &Machine, form: &Term) -> bool {
    let Some(Core::LetSyntax { kind: MacroBinding::Plain | MacroBinding::Recursive, bindings, body }) =
        Core::parse(form)
    else {
        return false;
    };
    let is_definer = |part: &Term| part.as_name().is_some_and(|name| name.starts_with("def"));
    let last = body.items().last().and_then(Term::car);
    let own_macro = || pairs(bindings).find(|(name, _)| Some(*name) == last);
    matches!(current_module(machine).standard, Standard::R6rs | Standard::Guile)
        || last.is_some_and(is_definer)
        || own_macro().is_some_and(|(_, written)| written.descendants().any(is_definer))
}

/// Turns a `let-syntax` into a `begin` with its macros in force. In a body that is then expanded. At top
/// level it is the machine's next value, and the caller puts `Scheme::spliced` back once it is through.
pub(crate) fn splice(machine: &mut Machine, form: &Term, mode: Mode, at: &At) -> Flow {
    let (scope, outer) = (current_scope(machine, mode), spliced_macros(machine, mode).cloned());
    let onto = (outer.clone().unwrap_or_default(), current_scope_id(machine, mode));
    if mode == Mode::Body {
        machine.finally(move |machine| set_spliced_macros(machine, Mode::Body, outer));
    }
    let (written, own_at) = (form.clone(), at.clone());
    bind_macros(Place { form, mode, scope: &scope, at }, machine, onto, move |machine, form, macros| {
        set_spliced_macros(machine, mode, Some(macros));
        let kind = if form.is_same(&written) { StepKind::Rewrite } else { StepKind::Finish };
        let (name, result) = (form.car().cloned().unwrap_or_default(), begin(form.skip(2).clone()));
        let place = (current_scope(machine, mode), own_at);
        machine.rewrite(&name, kind, Ok(result), form, place, Some(mode).filter(|it| *it == Mode::Body))
    })
}

/// Expands and evaluates the procedure of a `define-macro`, and defines the macro.
pub(super) fn define_macro(
    place: Place<'_>,
    machine: &mut Machine,
    name: &Term,
    value: Value<'_>,
) -> Outcome<Flow> {
    let (name, written, mode, scope) = (name.clone(), place.form.clone(), place.mode, place.scope.clone());
    if let Value::Procedure(function) = value {
        check_distinct(parameters(function.formals))?;
    }
    machine.then(move |machine, expanded| {
        let result = expanded.clone();
        machine.then(move |machine, procedure| {
            if procedure.downcast::<Procedure>().is_none() {
                let message =
                    format!("the macro `{}` needs a procedure, not {}", brief(&name), brief(&procedure));
                return Flow::Raise(Fault::fatal(message).at(written.origin().pos()));
            }
            let level = level_of(machine, mode);
            define(machine, Definition::of_macro(&name, DefineMacro(procedure), &written, level), mode);
            Flow::Return(result)
        });
        unloaded::evaluate_transformer(machine, &expanded, &scope, top_level_id(machine))
    });
    place.value(machine, value)
}
