//! `cond`, `receive`, `maybe`, comprehensions and `try`.

use super::linter::{Linter, Place, Region, cited};
use crate::dialect::lfe::forms::{Core, is_generator, pattern_variables, split_binding, split_guard};
use crate::machine::Flaw;
use crate::term::Term;

/// LFE's lifting of local functions reaches a clause of `cond` or `receive` only if it looks like a call.
fn place_of_clause<'a>(clause: &Term, what: &'static str, place: Place<'a>) -> Place<'a> {
    if clause.head().is_some() { place } else { place.unlifted_in(what) }
}

impl<'a> Linter<'a> {
    pub(super) fn cond(&mut self, form: &'a Term, outer: Place<'a>) {
        let mut clauses = form.items().skip(1).peekable();
        while let Some(clause) = clauses.next() {
            let Some(test) = clause.car().filter(|_| clause.length().is_some()) else {
                self.is_clause(clause, form);
                continue;
            };
            let place = place_of_clause(clause, "a `cond` clause", outer.inside(clause));
            match (Core::of(clause), Core::Match.operands_of(test).map(split_binding)) {
                (Some(Core::Else), _) if clauses.peek().is_some() => {
                    self.malformed(clause, form, "`else` must be its last clause");
                }
                (Some(Core::Else), _) => self.expressions(clause.skip(1), place),
                (_, Some(Some((.., value)))) => {
                    self.later(Self::expression, value, place.inside(test));
                    self.later(Self::matching_clause, clause, place);
                }
                (_, Some(None)) => self.misshapen(test, test),
                (_, None) => self.expressions(clause, place),
            }
        }
    }

    /// `((?= pattern guard value) body...)`.
    fn matching_clause(&mut self, clause: &'a Term, place: Place<'a>) {
        let test = clause.car().unwrap_or(clause);
        let Some((pattern, guard, _)) = split_binding(test.skip(1)) else { return };
        let place = self.open([pattern], place.inside(test)).inside(clause);
        self.guard(guard, true, place);
        self.expressions(clause.skip(1), place);
        self.later(Self::close, clause, place);
    }

    pub(super) fn receive(&mut self, form: &'a Term, place: Place<'a>) {
        let mut clauses = form.items().skip(1).peekable();
        while let Some(clause) = clauses.next() {
            match Core::After.operands_of(clause) {
                Some(body) if clauses.peek().is_none() && body.length().is_some_and(|it| it > 0) => {
                    self.expressions(body, place.inside(clause));
                }
                Some(_) => self.misshapen(clause, form),
                None => {
                    self.later(Self::clause, clause, place_of_clause(clause, "a `receive` clause", place))
                }
            }
        }
    }

    pub(super) fn maybe(&mut self, form: &'a Term, outer: Place<'a>) {
        let place = self.binds_variable(form, outer).inside(form);
        self.later(Self::maybe_steps, form.skip(1), place);
        // Its clauses see none of the steps' variables.
        let last = form.items().last().filter(|it| Core::Else.heads(it) && self.is_proper(it, form));
        last.into_iter().for_each(|it| self.function_clauses(it.skip(1), 1, place.inside(it)));
    }

    /// Each step's variables are bound in the steps after it.
    fn maybe_steps(&mut self, steps: &'a Term, place: Place<'a>) {
        let Some((step, rest)) = steps.split() else { return };
        let inside = place.inside(step);
        match Core::of(step).filter(|_| step.length().is_some()) {
            Some(Core::Else) if rest.is_nil() && Core::Maybe.heads(place.within) => return,
            Some(Core::Match) => {
                let Some([_, _, value]) = step.exactly() else {
                    return self.malformed(step, place.within, Core::Maybe.wants());
                };
                self.later(Self::expression, value, inside);
                return self.later(Self::after_match, steps, place);
            }
            Some(Core::Let) if step.nth(1).is_some() => {
                if self.values(step, inside) {
                    self.later(Self::let_in_maybe, step, inside);
                }
            }
            _ => self.later(Self::expression, step, place),
        }
        self.later(Self::maybe_steps, rest, place);
    }

    fn after_match(&mut self, steps: &'a Term, place: Place<'a>) {
        let step = steps.car().unwrap_or(steps);
        self.open(step.nth(1), place.inside(step));
        self.later(Self::maybe_steps, steps.skip(1), place);
        self.later(Self::close, step, place);
    }

    fn let_in_maybe(&mut self, form: &'a Term, place: Place<'a>) {
        self.open_let(form, place);
        self.later(Self::maybe_steps, form.skip(2), place);
        self.later(Self::close, form, place);
    }

    pub(super) fn comprehension(&mut self, form: &'a Term, outer: Place<'a>) {
        let place = outer.inside(form);
        let qualifiers = form.nth(1).unwrap_or(form);
        let misfit = qualifiers.items().find(|it| is_generator(it) && split_binding(it.skip(1)).is_none());
        if let Some(misfit) = misfit {
            return self.misshapen(misfit, misfit);
        } else if qualifiers.length().is_none() {
            return self.misshapen(qualifiers, form);
        }
        let is_in_default = matches!(place.region, Region::Default(_));
        let inside = Place { without_variables: place.without_variables.filter(|_| !is_in_default), ..place };
        // The query's own comprehension is the body of a function without arguments.
        let is_query = place.region == Region::Query && outer.within.car().is_some_and(Term::is_nil);
        let filter = if is_query {
            Place { without_variables: Some("a filter of a `qlc` query"), ..place }
        } else {
            inside
        };
        let mut generators = 0;
        for qualifier in qualifiers.items() {
            match split_binding(qualifier.skip(1)).filter(|_| is_generator(qualifier)) {
                Some((.., source)) => {
                    self.later(Self::expression, source, inside.inside(qualifier));
                    self.later(Self::generator, qualifier, filter.inside(qualifier));
                    generators += 1;
                }
                None => self.later(Self::expression, qualifier, filter.inside(qualifiers)),
            }
        }
        self.expressions(form.skip(2), place);
        (0..generators).for_each(|_| self.later(Self::close, form, place));
    }

    /// Opens the scope of a generator's variables.
    fn generator(&mut self, generator: &'a Term, place: Place<'a>) {
        let Some((pattern, guard, _)) = split_binding(generator.skip(1)) else { return };
        if Core::BitGenerator.heads(generator) {
            self.bit_generator(pattern, generator);
        }
        self.open([pattern], place);
        self.guard(guard, false, place);
    }

    /// `try`.
    pub(super) fn attempt(&mut self, form: &'a Term, place: Place<'a>) {
        let Some(([_, body], mut rest)) = form.leading() else { return };
        let mut section = |core: Core| {
            let found = rest.car().filter(|it| core.heads(it) && it.length().is_some());
            rest = rest.skip(usize::from(found.is_some()));
            found
        };
        let (case, catch, after) = (section(Core::Case), section(Core::Catch), section(Core::After));
        if rest.is_pair() || catch.or(after).is_none() {
            let wants = "it takes an expression, perhaps (case ...), then (catch ...), (after ...) or both";
            return self.malformed(rest.car().unwrap_or(form), form, wants);
        }
        self.tried(body, place);
        case.into_iter().for_each(|case| self.clauses(case.skip(1), place.inside(case)));
        for clause in catch.into_iter().flat_map(|catch| catch.items().skip(1)) {
            self.later(Self::handler, clause, place);
        }
        after.into_iter().for_each(|after| self.expressions(after.skip(1), place.inside(after)));
    }

    /// LFE's lifting takes a `case` or a `catch` here for that section of the `try`, and so each of
    /// its operands for a clause.
    fn tried(&mut self, body: &'a Term, place: Place<'a>) {
        let count = match Core::of(body) {
            _ if place.unlifted.is_some() => 0,
            Some(Core::Case) => 1,
            Some(Core::Catch) => usize::MAX,
            _ => 0,
        };
        for operand in body.items().skip(1).take(count) {
            let called =
                operand.head().zip(operand.skip(1).length()).filter(|it| self.scopes.function(*it).is_some());
            let is_definer = matches!(Core::of(operand), Some(Core::LetFunction | Core::LetrecFunction));
            if let Some(signature) = called {
                self.resolve(operand, signature, place.inside(body).unlifted_in("the start of a `try`"));
            } else if !operand.is_pair() || is_definer {
                let message = format!(
                    "LFE 2.2.0 cannot compile this `{}` as the expression of a `try`",
                    body.head_name()
                );
                self.refuse(Flaw::Malformed, body, place.within, message).hinting("put it in a progn");
                break;
            }
        }
        if Core::Progn.operands_of(body).is_some_and(Term::is_nil) {
            self.refuse(Flaw::Malformed, body, place.within, "the expression of a `try` is empty".into());
        }
        self.later(Self::expression, body, place);
    }

    /// A clause of `catch`.
    fn handler(&mut self, clause: &'a Term, place: Place<'a>) {
        let Some(pattern) = clause.car().filter(|it| !it.is("_")) else { return self.clause(clause, place) };
        match Core::Tuple.operands_of(pattern).and_then(Term::exactly) {
            Some([class, reason, trace @ Term::Symbol(name, _)]) => {
                let guard = split_guard(clause.skip(1)).0.map(pattern_variables).unwrap_or_default();
                let mut others = [class, reason].into_iter().flat_map(pattern_variables).chain(guard);
                if self.scopes.is_bound(*name) || others.any(|it| it == *trace) {
                    let message =
                        format!("the stack trace `{name}` must be a new variable, which no guard uses");
                    self.refuse(Flaw::IllegalPattern, trace, pattern, message).naming([*name]);
                }
            }
            _ if pattern.head().is_some() && Core::of(pattern).is_none() && !self.is_whole => {}
            _ => {
                let message =
                    format!("{} cannot catch: that takes (tuple class reason variable) or _", cited(pattern));
                self.reject(Flaw::IllegalPattern, pattern, clause, message);
            }
        }
        self.clause(clause, place);
    }
}
