//! `let-function` and `letrec-function`.

use rustc_hash::FxHashMap;

use super::linter::{Linter, Place, cited};
use crate::dialect::lfe::forms::{Core, arity_of, is_reserved};
use crate::dialect::lfe::module::Signature;
use crate::machine::Flaw;
use crate::term::Term;

fn local_signature(binding: &Term) -> Option<Signature> {
    binding.head().zip(arity_of(binding.nth(1)?))
}

impl<'a> Linter<'a> {
    pub(super) fn local_functions(&mut self, form: &'a Term, outer: Place<'a>) {
        let (bindings, place) = (form.nth(1).unwrap_or(form), outer.inside(form));
        if let Some(what) = place.unlifted {
            let message = format!("LFE 2.2.0 cannot compile a local function in {what}");
            self.refuse(Flaw::Malformed, form, outer.within, message)
                .hinting("move it out, or into a function of its own; `do` makes a local function too");
        }
        if bindings.length().is_none() || bindings.items().any(|it| local_signature(it).is_none()) {
            return self.misshapen(bindings, form);
        }
        let mut seen = FxHashMap::default();
        for (binding, (name, arity)) in bindings.items().filter_map(|it| Some((it, local_signature(it)?))) {
            let written = binding.car().unwrap_or(binding);
            self.function_name(written, binding);
            if let Some(first) = seen.insert((name, arity), written) {
                self.duplicate(format!("the local function {name}/{arity}"), written, first, binding);
            }
        }
        // Having said so once, go on as if it had been lifted.
        let place = Place { unlifted: None, ..place };
        if Core::LetFunction.heads(form) {
            bindings.items().for_each(|binding| self.later(Self::local_function, binding, place));
        }
        self.later(Self::local_functions_body, form, place);
    }

    pub(super) fn function_name(&mut self, name: &Term, within: &Term) {
        if name.as_symbol().is_some_and(is_reserved) {
            let message = format!("{} is a core form, and cannot be a function's name", cited(name));
            self.refuse(Flaw::Duplicate, name, within, message).naming(name.as_symbol());
        }
    }

    fn local_functions_body(&mut self, form: &'a Term, place: Place<'a>) {
        let bindings = form.nth(1).unwrap_or(form).items();
        let is_recursive = Core::LetrecFunction.heads(form);
        let shared = is_recursive.then(|| self.captures(bindings.clone().filter_map(|it| it.nth(1)), place));
        self.scopes.open();
        for (binding, signature) in bindings.filter_map(|it| Some((it, local_signature(it)?))) {
            self.scopes
                .define(signature, shared.clone().unwrap_or_else(|| self.captures(binding.nth(1), place)));
            if is_recursive {
                self.later(Self::local_function, binding, place);
            }
        }
        self.expressions(form.skip(2), place);
        self.later(Self::close, form, place);
    }

    fn local_function(&mut self, binding: &'a Term, place: Place<'a>) {
        let defined = local_signature(binding).and_then(|it| self.scopes.function(it));
        let shared = defined.filter(|_| Core::LetrecFunction.heads(place.within)).cloned();
        let captures = shared.unwrap_or_else(|| self.captures(binding.nth(1), place));
        self.scopes.open();
        self.scopes.enter_local_function(captures);
        self.later(
            Self::function,
            binding.nth(1).unwrap_or(binding),
            Place { without_variables: None, ..place.inside(binding) },
        );
        self.later(Self::close, binding, place);
    }
}
