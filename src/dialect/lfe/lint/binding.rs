//! The forms that bind variables or local functions.

use rustc_hash::FxHashMap;

use super::linter::{Linter, Place, Region, cited};
use crate::dialect::lfe::forms::{
    Core, arity_of, is_generator, is_reserved, pattern_variables, split_binding, split_guard,
};
use crate::dialect::lfe::module::Signature;
use crate::machine::Flaw;
use crate::term::Term;

/// LFE's lifting of local functions reaches a clause of `cond` or `receive` only if it looks like a call.
fn place_of_clause<'a>(clause: &Term, what: &'static str, place: Place<'a>) -> Place<'a> {
    if clause.head().is_some() { place } else { place.unlifted_in(what) }
}

fn local_signature(binding: &Term) -> Option<Signature> {
    binding.head().zip(arity_of(binding.nth(1)?))
}

impl<'a> Linter<'a> {
    fn close(&mut self, _: &'a Term, _: Place<'a>) {
        self.scopes.close();
    }

    /// Checks patterns and binds their variables in a new scope, which the caller must close.
    fn open(&mut self, patterns: impl IntoIterator<Item = &'a Term>, place: Place<'a>) -> Place<'a> {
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
    fn guard(&mut self, guard: Option<&'a Term>, is_erlang_guard: bool, place: Place<'a>) {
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

    fn is_clause(&mut self, clause: &Term, form: &Term) -> bool {
        let is_clause = clause.is_pair() && clause.length().is_some();
        if !is_clause {
            self.malformed(clause, form, &format!("{} is not a clause", cited(clause)));
        }
        is_clause
    }

    fn clause(&mut self, clause: &'a Term, place: Place<'a>) {
        if self.is_clause(clause, place.within) {
            self.clause_of(clause.car(), clause.skip(1), place.inside(clause));
        }
    }

    pub(super) fn clauses(&mut self, clauses: &'a Term, place: Place<'a>) {
        clauses.items().for_each(|clause| self.later(Self::clause, clause, place));
    }

    /// Clauses that each start with a list of `arity` patterns.
    fn function_clauses(&mut self, clauses: &'a Term, arity: usize, place: Place<'a>) {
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
    fn values(&mut self, form: &'a Term, place: Place<'a>) -> bool {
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

    fn open_let(&mut self, form: &'a Term, place: Place<'a>) -> Place<'a> {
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

    /// `let-function` and `letrec-function`.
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
