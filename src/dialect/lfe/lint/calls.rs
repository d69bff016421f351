//! Calls and function values: whether there is such a function, and whether it may be called here.

use super::linter::{Linter, Place, Region, cited};
use super::standard::{GREATEST_ARITY, Standard, arities, long_names, may_be_overridden};
use crate::dialect::lfe::forms::{Core, quotation};
use crate::dialect::lfe::module::Signature;
use crate::machine::Flaw;
use crate::sorting::Sorting;
use crate::term::{Symbol, Term};

fn literal_atom(term: Option<&Term>) -> Option<Symbol> {
    quotation(term?)?.as_symbol()
}

impl<'a> Linter<'a> {
    /// Whether the program itself defines or imports a function.
    pub(super) fn is_defined(&self, signature: Signature) -> bool {
        self.scopes.function(signature).is_some()
            || self.declared.functions.contains_key(&signature)
            || self.declared.imports.contains_key(&signature)
    }

    /// Whether a name is a function's at any arity. If not, it may be meant for a macro's.
    pub(super) fn is_function_name(&mut self, name: Symbol) -> bool {
        self.declared.function_names.contains(&name)
            || self.scopes.functions().any(|(local, _)| local == name)
            || (0..=GREATEST_ARITY).any(|arity| self.standard((name, arity)).is_some())
    }

    pub(super) fn call(
        &mut self,
        form: &'a Term,
        signature @ (name, arity): Signature,
        mut place: Place<'a>,
    ) {
        let standard = self.standard(signature);
        if standard.is_none() && !self.is_defined(signature) && !self.is_function_name(name) {
            // What a macro would have made of the operands is anybody's guess.
            return match place.is_guard() && self.is_whole {
                true => self.illegal_guard(form, place),
                false => self.undefined(form, signature, place),
            };
        }
        match standard {
            Some(Standard::ListChain) if place.is_erlang_guard && arity > 1 => {
                return self.illegal_guard(form, place);
            }
            Some(Standard::Chain | Standard::ListChain) => place = self.binds_variable(form, place),
            Some(Standard::Operator) => {}
            _ if place.is_guard() => {
                let is_own =
                    self.declared.functions.contains_key(&signature) || self.declared.hides(signature);
                if standard != Some(Standard::GuardFunction)
                    || place.is_lfe_guard && self.is_defined(signature)
                    || place.is_erlang_guard && is_own
                {
                    return self.illegal_guard(form, place);
                }
                place.is_lfe_guard = false;
            }
            _ => self.resolve(form, signature, place),
        }
        if name == sym!("is_record") && self.scopes.function(signature).is_none() {
            self.record_test(form, form.skip(1), place);
        }
        self.expressions(form.skip(1), place.inside(form));
    }

    /// Finds the function of a call without a module name, as the lifting and the Erlang stage do.
    pub(super) fn resolve(&mut self, form: &'a Term, signature @ (name, arity): Signature, place: Place<'a>) {
        let (local, standard) = (self.scopes.function(signature).cloned(), self.standard(signature));
        let is_own = self.declared.functions.contains_key(&signature);
        if place.region == Region::Query && standard.is_none() && self.is_defined(signature) {
            let message = format!("a `qlc` query cannot call {name}/{arity} without a module name");
            self.refuse(Flaw::Malformed, form, place.within, message)
                .naming([name])
                .hinting("call it before the query, or export it and call it with its module's name");
        } else if let (Some(captures), None) = (&local, place.unlifted) {
            self.pass_captures(form, name, captures, place);
        } else if self.declared.imports.contains_key(&signature) && place.region == Region::Function {
        } else if standard.is_some_and(|it| it == Standard::Lfe || !self.declared.hides(signature)) {
            self.implied_call(form, signature, place);
        } else if is_own {
        } else if let (Some(_), Some(what)) = (local, place.unlifted) {
            let message = format!("LFE 2.2.0 cannot call the local function {name}/{arity} from {what}");
            self.refuse(Flaw::Malformed, form, place.within, message).naming([name]).hinting(format!(
                "define `{name}` at top level; the compiler finds local functions in `if` and `case`"
            ));
        } else {
            self.undefined(form, signature, place);
        }
    }

    /// `form` becomes a call of an auto-imported function, which the module may define too.
    pub(super) fn implied_call(
        &mut self,
        form: &Term,
        signature @ (name, arity): Signature,
        place: Place<'a>,
    ) {
        let Some(&own) = self.declared.functions.get(&signature) else { return };
        let is_allowed = self.declared.hides(signature)
            || self.declared.allowed_clashes.contains(&signature)
            || self.standard(signature) == Some(Standard::Lfe)
            || name == sym!("is_record") && literal_atom(form.nth(2)).is_some()
            || may_be_overridden(&name.name(), arity);
        if !is_allowed || place.is_erlang_guard {
            let message =
                format!("this call of {name}/{arity} could mean Erlang's function or the module's own");
            self.refuse(Flaw::Duplicate, form, place.within, message)
                .naming([name])
                .relating(own, "the module's own")
                .hinting(format!(
                    "rename it, or give the module (compile #(no_auto_import (#({name} {arity}))))"
                ));
        }
    }

    pub(super) fn undefined(&mut self, culprit: &Term, (name, arity): Signature, place: Place<'a>) {
        if !self.is_whole && !self.is_function_name(name) {
            return;
        }
        let declared = self.declared.functions.keys().chain(self.declared.imports.keys()).copied();
        let all: Vec<Signature> = declared.chain(self.scopes.functions()).collect();
        let mut others: Vec<usize> = all.iter().filter(|it| it.0 == name).map(|it| it.1).collect();
        others.extend(arities(&name.name()).filter(|it| !self.declared.hides((name, *it))));
        others.retain(|other| *other != arity);
        others.order();
        others.dedup();
        let definition =
            others.iter().find_map(|other| self.declared.functions.get(&(name, *other))).copied();
        let mut message = format!("the function {name}/{arity} is not defined");
        if let Some(spelling) = erlang_spelling(&name.name()) {
            message += &format!("; LFE 2.2.0 has only `{spelling}`");
        } else if let Some(first) = others.first() {
            message += &format!(", but {name}/{first} is");
        }
        let flaw = if others.is_empty() { Flaw::UndefinedFunction } else { Flaw::WrongArity };
        let alike = all.into_iter().filter(|it| it.1 == arity && it.0 != name).map(|it| it.0);
        let alike = alike.chain(long_names(arity).filter(|it| *it != name)).collect();
        let report = self.miss(flaw, culprit, place.within, message).naming([name]).among(alike);
        if let Some(definition) = definition {
            report.relating(definition, format!("`{name}` is defined here"));
        }
    }

    /// `(function name arity)` or `(function module name arity)`.
    pub(super) fn function_value(&mut self, form: &'a Term, place: Place<'a>) {
        let operands: Vec<&Term> = form.items().skip(1).collect();
        let Some((arity, names)) = operands.split_last() else { return };
        let misfit =
            names.iter().find(|it| it.as_symbol().is_none()).or(arity.as_count().is_none().then_some(arity));
        if let Some(misfit) = misfit {
            return self.misshapen(misfit, form);
        }
        let ([Term::Symbol(name, _)], Some(arity)) = (names, arity.as_count()) else { return };
        let signature = (*name, arity);
        let is_local = self.scopes.function(signature).is_some();
        if !is_local && self.standard(signature).is_some_and(|it| it.is_function(arity))
            || !self.is_compiled && Core::named(*name).is_some()
        {
        } else if is_local || self.declared.functions.contains_key(&signature) {
            self.resolve(form, signature, place);
        } else if self.declared.imports.contains_key(&signature)
            || self.standard(signature).is_some()
            || Core::named(*name).is_some()
        {
            let message = format!("{name}/{arity} can be called here, but is no function that has a value");
            self.refuse(Flaw::Malformed, form, place.within, message)
                .naming([*name])
                .hinting(format!("write (fun {name} {arity}), which is a lambda that calls it"));
        } else {
            self.undefined(form, signature, place);
        }
    }

    /// `(call module name ...)`.
    pub(super) fn remote_call(&mut self, form: &'a Term, mut place: Place<'a>) {
        let (module, name, arguments) = (literal_atom(form.nth(1)), literal_atom(form.nth(2)), form.skip(3));
        if module.is_some_and(|it| self.unread.contains(&it)) {
            return;
        }
        let (arity, is_erlang) = (arguments.items().count(), module == Some(sym!("erlang")));
        if place.is_guard() {
            let standard = name.filter(|_| is_erlang).and_then(|name| self.standard((name, arity)));
            let fits = |it| matches!(it, Standard::Operator | Standard::Chain | Standard::GuardFunction);
            if !standard.is_some_and(|it| fits(it) && it.is_function(arity)) {
                return self.illegal_guard(form, place);
            }
        }
        let quoted = form.items().skip(1).take(1 + usize::from(is_erlang)).filter_map(quotation);
        for datum in quoted.filter(|it| it.as_name().is_none_or(|name| name.is_empty())) {
            self.refuse(
                Flaw::Malformed,
                datum,
                form,
                format!("{} is not the name of a module or a function", cited(datum)),
            );
        }
        if is_erlang && name == Some(sym!("is_record")) {
            self.record_test(form, arguments, place);
        }
        let is_handle = || arguments.car().is_some_and(|it| literal_atom(it.nth(1)) == Some(sym!("qlc_lc")));
        if module == Some(sym!("qlc")) && is_handle() {
            place.region = Region::Query;
        }
        self.expressions(form.skip(1), place.inside(form));
    }

    /// Erlang's `is_record` is no ordinary function: it knows the module's records.
    fn record_test(&mut self, form: &'a Term, arguments: &'a Term, place: Place<'a>) {
        let name = arguments.nth(1).and_then(quotation).filter(|it| it.as_symbol().is_some());
        match (name, arguments.nth(2), arguments.length()) {
            (Some(name), _, Some(2)) => _ = self.record(name, place.inside(form)),
            (Some(_), Some(size), _) if quotation(size).unwrap_or(size).is_integer() => {}
            _ if place.is_erlang_guard => {
                let message = "in a guard, `is_record` takes a quoted name, and a number for the size";
                self.refuse(Flaw::IllegalGuard, form, place.within, message.into());
            }
            _ => {}
        }
    }
}

/// LFE's guide lists these comparisons, but 2.2.0 does not expand them.
fn erlang_spelling(name: &str) -> Option<&'static str> {
    [("!=", "/="), ("===", "=:="), ("!==", "=/=")].into_iter().find(|it| it.0 == name).map(|it| it.1)
}
