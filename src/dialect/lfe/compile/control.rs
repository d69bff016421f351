//! Binding and choosing: `let`, `if`, `cond`, `case`, `maybe` and the short circuits.

use super::{Compiler, Form};
use crate::dialect::erlang::operations::{bad_match, boolean, no_case_clause};
use crate::dialect::erlang::values::errors::tagged;
use crate::dialect::lfe::forms::{Core, quoted, split_binding};
use crate::dialect::lfe::notation::shown;
use crate::machine::{Builtin, Clauses, Code, Op, Otherwise, Outcome};
use crate::term::Term;

static FIRST: Builtin = Builtin::pure("prog1", 1, "Its first operand.", |args| Ok(args[0].clone())).or_more();
static SECOND: Builtin =
    Builtin::pure("prog2", 2, "Its second operand.", |args| Ok(args[1].clone())).or_more();

/// LFE's interpreter has an error of its own for the test of an `if` or a `cond`.
fn interpreted_test(value: &Term, form: &str) -> Outcome<bool> {
    boolean(value, "case_clause").map_err(|_| {
        tagged("nonbool_test", &Term::symbol(form))
            .saying(format!("nonbool_test: the test of `{form}` gives {}", shown(value)))
            .with_hint("a test must give true or false")
    })
}

impl Compiler {
    pub(super) fn bindings(&self, form: &Form<'_>) -> Outcome<Code> {
        let (written, body) = form.operands().split().ok_or_else(|| form.malformed())?;
        let bindings: Vec<_> = written
            .length()
            .and_then(|_| written.items().map(split_binding).collect())
            .ok_or_else(|| form.malformed())?;
        let values: Vec<Code> = bindings.iter().map(|(_, _, value)| self.part(form, value)).collect();
        let patterns: Vec<&Term> = bindings.iter().map(|(pattern, ..)| *pattern).collect();
        let guards: Vec<&Term> = bindings.iter().filter_map(|(_, guard, _)| *guard).collect();
        let clause = self.clause_with(form, written, &patterns, &guards, |env| self.body(form, body, env))?;
        Ok(form
            .site
            .node(Op::Match(Clauses { list: vec![clause], otherwise: Otherwise::Raise(bad_match) }), values))
    }

    pub(super) fn nth_of_sequence(&self, form: &Form<'_>) -> Outcome<Code> {
        let builtin = if form.is(Core::Prog1) { &FIRST } else { &SECOND };
        let steps =
            Some(self.parts(form, form.operands())).filter(|steps| builtin.arity.accepts(steps.len()));
        Ok(form.site.node(Op::Builtin(builtin), steps.ok_or_else(|| form.malformed())?))
    }

    fn test_of(&self, form: &Form<'_>) -> fn(&Term) -> Outcome<bool> {
        match (&self.globals.module, form.is(Core::If)) {
            (Some(_), _) => |value| boolean(value, "case_clause"),
            (None, true) => |value| interpreted_test(value, "if"),
            (None, false) => |value| interpreted_test(value, "cond"),
        }
    }

    pub(super) fn conditional(&self, form: &Form<'_>) -> Outcome<Code> {
        let mut parts = self.parts(form, form.operands());
        if parts.len() == 2 {
            parts.push(form.site.constant(Term::truth(false)));
        }
        let [test, then, otherwise] = parts.try_into().map_err(|_| form.malformed())?;
        Ok(form.site.node(Op::If { test: self.test_of(form), then, otherwise }, [test]))
    }

    pub(super) fn short_circuit(&self, form: &Form<'_>) -> Code {
        let goes_on = form.is(Core::AndAlso);
        let join = |rest: Code, test: Code| {
            let settled = form.site.constant(Term::truth(!goes_on));
            let (then, otherwise) = if goes_on { (rest, settled) } else { (settled, rest) };
            form.site
                .quietly()
                .node(Op::If { test: |value| boolean(value, "badarg"), then, otherwise }, [test])
        };
        self.parts(form, form.operands())
            .into_iter()
            .rev()
            .reduce(join)
            .unwrap_or_else(|| form.site.constant(Term::truth(goes_on)))
    }

    pub(super) fn cond(&self, form: &Form<'_>) -> Outcome<Code> {
        let mut rest = form.site.constant(Term::truth(false));
        for written in form.operands().to_vec().unwrap_or_default().iter().rev() {
            let (test, body) = written.split().ok_or_else(|| form.malformed())?;
            let site = self.unit.site(written);
            rest = if let Some(binding) = Core::Match.operands_of(test) {
                let (pattern, guard, value) = split_binding(binding).ok_or_else(|| form.malformed())?;
                let clause = self.clause_with(form, written, &[pattern], guard.as_slice(), |env| {
                    self.body(form, body, env)
                })?;
                site.node(
                    Op::Match(Clauses { list: vec![clause], otherwise: Otherwise::Eval(rest) }),
                    [self.part(form, value)],
                )
            } else if test.is("else") {
                self.body(form, body, form.env)
            } else {
                site.node(
                    Op::If {
                        test: self.test_of(form),
                        then: self.body(form, body, form.env),
                        otherwise: rest,
                    },
                    [self.part(form, test)],
                )
            };
        }
        Ok(rest)
    }

    pub(super) fn case(&self, form: &Form<'_>) -> Outcome<Code> {
        let (subject, clauses) = form.operands().split().ok_or_else(|| form.malformed())?;
        let subject = self.part(form, subject);
        Ok(form.site.node(
            Op::Match(self.clauses(form, clauses.items(), Otherwise::Raise(no_case_clause))?),
            [subject],
        ))
    }

    /// Rewrites `maybe` to nested `case` forms, with the `else` clauses as a hidden function.
    pub(super) fn maybe(&self, form: &Form<'_>) -> Outcome<Code> {
        let steps = form.operands().items().take_while(|step| !Core::Else.heads(step));
        let other = atom!(" other");
        let fallback = match form.operands().items().find_map(|step| Core::Else.operands_of(step)) {
            Some(clauses) => {
                let unmatched = list![
                    list![&other],
                    list![atom!("error"), list![atom!("tuple"), quoted(atom!("else_clause")), &other]]
                ];
                clauses.recons(atom!("match-lambda"), Term::list(clauses.items().cloned().chain([unmatched])))
            }
            None => list![atom!("lambda"), list![&other], other],
        };
        let body = maybe_steps(steps.cloned().collect(), 0).ok_or_else(|| form.malformed())?;
        Ok(self.part(
            form,
            &form.site.form.recons(atom!("let"), Term::cons(list![list![atom!(" else"), fallback]], body)),
        ))
    }
}

/// The body for the steps of a `maybe`, or of a `let` that is `depth` levels inside one.
fn maybe_steps(steps: Vec<Term>, depth: u32) -> Option<Term> {
    steps.into_iter().rev().try_fold(Term::NIL, |rest, step| match Core::of(&step) {
        Some(Core::Match) => {
            let ((pattern, guard, value), other) = (split_binding(step.skip(1))?, atom!(" other"));
            let body = if rest.is_nil() { list![&other] } else { rest };
            let matched =
                Term::list_onto([list![atom!("="), pattern, &other]].into_iter().chain(guard.cloned()), body);
            let unmatched = list![&other, list![atom!("funcall"), atom!(" else"), &other]];
            Some(list![step.recons(atom!("case"), list![value, matched, unmatched])])
        }
        Some(Core::Let) if depth < 256 => {
            let ([head, bindings], body) = step.leading()?;
            Some(Term::cons(
                step.recons(
                    head.clone(),
                    Term::cons(bindings.clone(), maybe_steps(body.to_vec()?, depth + 1)?),
                ),
                rest,
            ))
        }
        _ => Some(Term::cons(step, rest)),
    })
}
