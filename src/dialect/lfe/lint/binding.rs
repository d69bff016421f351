//! Clauses, functions and `let`: what binds variables.

use rustc_hash::FxHashMap;

use super::linter::{Linter, Place, Region, cited};
use crate::dialect::lfe::forms::{Core, pattern_variables, split_binding, split_guard};
use crate::machine::Flaw;
use crate::term::Term;

impl<'a> Linter<'a> {
    pub(super) fn close(&mut self, _: &'a Term, _: Place<'a>) {
        self.scopes.close();
    }

    /// Checks patterns and binds their variables in a new scope, which the caller must close.
    pub(super) fn open(
        &mut self,
        patterns: impl IntoIterator<Item = &'a Term>,
        place: Place<'a>,
    ) -> Place<'a> {
        let mut variables = Vec::new();
        patterns.into_iter().for_each(|pattern| self.pattern(pattern, place, &mut variables));
        self.open_with(&variables, place)
    }

    fn open_with(&mut self, variables: &[&Term], place: Place<'a>) -> Place<'a> {
        self.scopes.open();
        variables.iter().filter_map(|it| it.as_symbol()).for_each(|name| self.scopes.bind(name));
        match place.region {
            Region::Query => Place { without_variables: None, ..place },
            _ if variables.is_empty() => place,
            _ => self.binds_variable(place.within, place),
        }
    }

    /// The shell's guards allow more than the compiler's, so there they pass for expressions.
    pub(super) fn guard(&mut self, guard: Option<&'a Term>, is_erlang_guard: bool, place: Place<'a>) {
        let Some(guard) = guard.filter(|guard| self.is_proper(guard, place.within)) else { return };
        let (is_lfe_guard, is_erlang_guard) = (self.is_compiled, is_erlang_guard && self.is_compiled);
        let place = Place { is_lfe_guard, is_erlang_guard, ..place.inside(guard).unlifted_in("a guard") };
        self.expressions(guard.skip(1), place);
    }

    /// `rest` is perhaps a guard, and the body.
    fn clause_of(&mut self, patterns: impl IntoIterator<Item = &'a Term>, rest: &'a Term, place: Place<'a>) {
        let ((guard, body), place) = (split_guard(rest), self.open(patterns, place));
        self.guard(guard, true, place);
        self.expressions(body, place);
        self.later(Self::close, rest, place);
    }

    pub(super) fn is_clause(&mut self, clause: &Term, form: &Term) -> bool {
        let is_clause = clause.is_pair() && clause.length().is_some();
        if !is_clause {
            self.malformed(clause, form, &format!("{} is not a clause", cited(clause)));
        }
        is_clause
    }

    pub(super) fn clause(&mut self, clause: &'a Term, place: Place<'a>) {
        if self.is_clause(clause, place.within) {
            self.clause_of(clause.car(), clause.skip(1), place.inside(clause));
        }
    }

    pub(super) fn clauses(&mut self, clauses: &'a Term, place: Place<'a>) {
        clauses.items().for_each(|clause| self.later(Self::clause, clause, place));
    }

    /// Clauses that each start with a list of `arity` patterns.
    pub(super) fn function_clauses(&mut self, clauses: &'a Term, arity: usize, place: Place<'a>) {
        for clause in clauses.items() {
            let Some(patterns) = clause.car().filter(|_| clause.length().is_some()) else {
                self.is_clause(clause, place.within);
                continue;
            };
            match patterns.length() {
                Some(count) if count == arity => {
                    self.later(
                        |this, it, place| {
                            this.clause_of(it.car().into_iter().flat_map(Term::items), it.skip(1), place)
                        },
                        clause,
                        place.inside(clause),
                    );
                }
                Some(count) => {
                    let wants = format!("this clause has {count} pattern(s) where each must have {arity}");
                    self.malformed(clause, place.within, &wants);
                }
                None => self.malformed(clause, place.within, "each clause starts with a list of patterns"),
            }
        }
    }

    /// A `lambda` or a `match-lambda`.
    pub(super) fn function(&mut self, form: &'a Term, mut place: Place<'a>) {
        if matches!(place.region, Region::Default(_)) {
            place.without_variables = None;
        }
        let (Some(([_, first], rest)), place) = (form.leading(), place.inside(form)) else {
            return self.misshapen(form, form);
        };
        let is_lambda = Core::Lambda.heads(form);
        let parameters = if is_lambda { first } else { first.car().unwrap_or(first) };
        let arity = parameters.items().count();
        if !self.is_proper(form, form) {
        } else if arity > 255 {
            self.refuse(Flaw::Malformed, parameters, form, "a function takes at most 255 arguments".into());
        } else if !is_lambda {
            self.function_clauses(form.skip(1), arity, place);
        } else if let Some(misfit) = parameters.items().find(|it| it.as_symbol().is_none()) {
            let wants = format!("{} is not a variable, and only match-lambda takes patterns", cited(misfit));
            self.malformed(misfit, form, &wants);
        } else if parameters.length().is_none() {
            self.malformed(parameters, form, "it takes a list of variables");
        } else {
            let place = self.open(parameters.items(), place);
            self.expressions(rest, place);
            self.later(Self::close, form, place);
        }
    }

    /// `let`.
    pub(super) fn bindings(&mut self, form: &'a Term, place: Place<'a>) {
        if self.values(form, place) {
            self.later(Self::let_body, form, place);
        }
    }

    /// Checks the values and guards of a `let`, and says whether its bindings are well formed.
    pub(super) fn values(&mut self, form: &'a Term, place: Place<'a>) -> bool {
        let bindings = form.nth(1).unwrap_or(form);
        let misfit = bindings.items().find(|it| split_binding(it).is_none());
        if let Some(misfit) = misfit.or(bindings.length().is_none().then_some(bindings)) {
            self.misshapen(misfit, form);
            return false;
        }
        for (binding, (_, guard, value)) in bindings.items().filter_map(|it| Some((it, split_binding(it)?))) {
            self.later(Self::expression, value, place.inside(binding));
            if guard.is_some() {
                self.later(Self::guard_of_binding, binding, place.inside(binding));
            }
        }
        true
    }

    /// It sees the variables of its own pattern, and none of its neighbours'.
    fn guard_of_binding(&mut self, binding: &'a Term, place: Place<'a>) {
        self.scopes.open();
        let variables = binding.car().map(pattern_variables).unwrap_or_default();
        variables.iter().filter_map(Term::as_symbol).for_each(|name| self.scopes.bind(name));
        self.guard(binding.nth(1), true, place);
        self.later(Self::close, binding, place);
    }

    pub(super) fn open_let(&mut self, form: &'a Term, place: Place<'a>) -> Place<'a> {
        let (mut variables, mut binders) = (Vec::new(), FxHashMap::default());
        for (index, binding) in form.nth(1).into_iter().flat_map(Term::items).enumerate() {
            let start = variables.len();
            self.pattern(binding.car().unwrap_or(binding), place.inside(binding), &mut variables);
            for &variable in &variables[start..] {
                let &mut (at, first) = binders.entry(variable.as_symbol()).or_insert((index, variable));
                if at != index {
                    let message = format!("the variable {} is bound twice in one `let`", cited(variable));
                    self.refuse(Flaw::Duplicate, variable, binding, message)
                        .naming(variable.as_symbol())
                        .relating(first, "the first binding")
                        .hinting("rename one, or use let* to bind them one after the other");
                }
            }
        }
        self.open_with(&variables, place)
    }

    fn let_body(&mut self, form: &'a Term, place: Place<'a>) {
        let place = self.open_let(form, place);
        self.expressions(form.skip(2), place);
        self.later(Self::close, form, place);
    }
}
