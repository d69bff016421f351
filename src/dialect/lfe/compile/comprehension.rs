//! List and binary comprehensions.

use super::{Compiler, Form};
use crate::dialect::erlang::operations::{self, JOIN_BITS, LIST, RESULT, boolean};
use crate::dialect::lfe::forms::{Core, bad_form, is_generator, is_string, split_binding};
use crate::dialect::lfe::library;
use crate::machine::{Clauses, Code, Env, Op, Otherwise, Outcome};
use crate::term::Term;

impl Compiler {
    pub(super) fn comprehension(&self, form: &Form<'_>) -> Outcome<Code> {
        let parts = form
            .operands()
            .split()
            .filter(|(qualifiers, body)| qualifiers.length().is_some() && body.length() == Some(1));
        let (qualifiers, body) = parts.ok_or_else(|| form.malformed())?;
        let finish = if form.is(Core::BinaryComp) { &JOIN_BITS } else { &RESULT };
        Ok(form.site.node(Op::Builtin(finish), [self.qualifiers(form, qualifiers, body)]))
    }

    fn qualifiers(&self, form: &Form<'_>, qualifiers: &Term, body: &Term) -> Code {
        if form.site.is_too_deep(form.depth) {
            let (compiler, site, env, qualifiers, body) =
                (self.clone(), form.site.clone(), form.env.clone(), qualifiers.clone(), body.clone());
            return form.site.lazy(move || {
                compiler.qualifiers(&Form { site: site.clone(), env: &env, depth: 0 }, &qualifiers, &body)
            });
        }
        let Some((qualifier, rest)) = qualifiers.split() else {
            return form.site.quietly().node(Op::Builtin(&LIST), [self.body(form, body, form.env)]);
        };
        let inner = |env: &Env| {
            self.qualifiers(&Form { site: form.site.clone(), env, depth: form.depth + 1 }, rest, body)
        };
        if is_generator(qualifier) {
            return self.generator(form, qualifier, inner).unwrap_or_else(|fault| form.site.failing(fault));
        }
        let nothing = form.site.constant(Term::NIL);
        if self.is_compiled && is_guard_test(qualifier, 0) && !is_type_test(qualifier) {
            return match self.clause_with(form, qualifier, &[], &[&list![atom!("when"), qualifier]], inner) {
                Ok(clause) => form
                    .site
                    .quietly()
                    .node(Op::Match(Clauses { list: vec![clause], otherwise: Otherwise::Eval(nothing) }), []),
                Err(fault) => form.site.failing(fault),
            };
        }
        let test = self.part(form, qualifier);
        // LFE's interpreter, which runs macros, takes all but `true` for false.
        let passes: fn(&Term) -> Outcome<bool> = match self.globals.module {
            Some(_) => |it| boolean(it, "bad_filter"),
            None => |it| Ok(*it == Term::truth(true)),
        };
        form.site.quietly().node(Op::If { test: passes, then: inner(form.env), otherwise: nothing }, [test])
    }

    fn generator(&self, form: &Form<'_>, written: &Term, inner: impl FnOnce(&Env) -> Code) -> Outcome<Code> {
        let (pattern, guard, source) = split_binding(written.skip(1))
            .ok_or_else(|| bad_form(&form.site.form, Core::Generator.wants()))?;
        let (site, mut source) = (self.unit.site(written), self.part(form, source));
        if Core::BitGenerator.heads(written) {
            let piece = self.patterns(form, &[&chunk_pattern(pattern)], false)?.0;
            source = operations::pieces(&site, source, piece.unwrap_or_default());
        }
        let clause = self.clause_with(form, written, &[pattern], guard.as_slice(), inner)?;
        let otherwise = Otherwise::Eval(form.site.constant(Term::NIL));
        Ok(operations::generator(&site, source, Clauses { list: vec![clause], otherwise }))
    }
}

/// Whether Erlang's compiler takes a filter for a guard, which fails quietly. LFE compiles comparisons
/// and arithmetic to blocks, so those are none.
fn is_guard_test(test: &Term, depth: u32) -> bool {
    let (name, operands) = (test.head_name(), test.skip(1));
    let is_allowed = match Core::of(test) {
        Some(Core::Quote) => return true,
        None if test.head().is_none() => return !test.is_pair() || is_string(test),
        Some(Core::AndAlso | Core::OrElse | Core::Car | Core::Cdr | Core::TupleGet | Core::MapGet) => true,
        _ => name.contains('_') || name.is_among(&["not", "element", "hd", "tl"]),
    };
    let is_known = !name.contains('_') || library::is_guard_function(&name, operands.items().count());
    depth < 32 && is_allowed && is_known && operands.items().all(|operand| is_guard_test(operand, depth + 1))
}

/// Such a filter cannot fail, so it may as well be stepped through.
fn is_type_test(test: &Term) -> bool {
    test.exactly().is_some_and(|[_, operand]| test.head_name().starts_with("is_") && !operand.is_pair())
}

/// A binary pattern that takes the same bits whatever their values, and binds the rest last.
fn chunk_pattern(pattern: &Term) -> Term {
    let loosened = pattern.items().skip(1).flat_map(|segment| {
        let (value, specs) = segment
            .split()
            .filter(|_| !is_string(segment))
            .map_or((segment, Term::NIL), |(v, s)| (v, s.clone()));
        let count = if is_string(value) { value.items().count() } else { 1 };
        std::iter::repeat_n(
            Term::cons(if value.as_symbol().is_some() { value.clone() } else { atom!("_") }, specs),
            count,
        )
    });
    Term::cons(atom!("binary"), Term::list(loosened.chain([list![atom!(" rest"), atom!("bits")]])))
}
