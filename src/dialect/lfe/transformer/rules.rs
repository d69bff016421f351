//! `defsyntax` and `syntaxlet`: patterns and templates with ellipses, and no hygiene.

use std::rc::Rc;

use crate::dialect::lfe::forms::{Core, quotation};
use crate::dialect::lfe::notation::shown;
use crate::machine::{
    Arity, Env, Fault, Flow, Machine, Miss, MissKind, Outcome, Scope, Transformer, reserve,
};
use crate::term::{Symbol, Term};

/// How deep a rule may nest. The arguments that it matches may nest without limit.
const RULE_DEPTH: usize = 256;

pub(super) struct Rules {
    name: Term,
    /// Each pattern as written, and its template as data.
    rules: Vec<(Term, Term)>,
}

/// A pattern variable. Under `ellipses` of them, its value is a list of that many levels.
#[derive(Clone)]
struct Bound {
    name: Term,
    ellipses: usize,
    value: Term,
}

/// The pattern that failed, and the value that it met.
type Mismatch = (Term, Term);

fn is_repeated(rest: &Term) -> bool {
    rest.car().is_some_and(|next| next.is("..."))
}

fn is_shallow(term: &Term) -> bool {
    let mut level = vec![term];
    (0..RULE_DEPTH).any(|_| {
        level = level.iter().flat_map(|term| term.parts()).filter(|part| part.is_pair()).collect();
        level.is_empty()
    })
}

impl Rules {
    pub(super) fn new(name: &Term, rules: &Term) -> Option<Rules> {
        let rule =
            |rule: &Term| rule.exactly().map(|[pattern, template]| (pattern.clone(), template.to_data()));
        Some(Rules {
            name: name.clone(),
            rules: rules.items().map(rule).collect::<Option<_>>().filter(|_| is_shallow(rules))?,
        })
    }

    fn variable(&self, term: &Term) -> Option<Symbol> {
        term.as_symbol()
            .filter(|name| *term != self.name && !matches!(&*name.name(), "true" | "false" | "..."))
    }

    fn matches(&self, pattern: &Term, value: &Term, bound: &mut Vec<Bound>) -> Result<(), Mismatch> {
        let require = |holds: bool| if holds { Ok(()) } else { Err((pattern.clone(), value.clone())) };
        if let Some(literal) = quotation(pattern) {
            return require(literal == value);
        }
        if let Some(fields) = Core::Tuple.operands_of(pattern) {
            let items = value.as_tuple().map(|items| Term::list(items.iter().cloned()));
            let items = items.as_ref().or(Core::Tuple.operands_of(value));
            return items.map_or_else(|| require(false), |items| self.matches_items(fields, items, bound));
        }
        if pattern.is_pair() {
            return self.matches_items(pattern, value, bound);
        }
        if self.variable(pattern).is_none() {
            return require(pattern == value);
        }
        bound.push(Bound { name: pattern.clone(), ellipses: 0, value: value.clone() });
        Ok(())
    }

    fn matches_items(&self, patterns: &Term, values: &Term, bound: &mut Vec<Bound>) -> Result<(), Mismatch> {
        let mismatch = || (patterns.clone(), values.clone());
        let (mut pattern, mut value) = (patterns, values);
        while let Some((first, rest)) = pattern.split() {
            if is_repeated(rest) {
                pattern = rest.skip(1);
                let count = value
                    .length()
                    .and_then(|all| all.checked_sub(pattern.items().count()))
                    .ok_or_else(mismatch)?;
                self.matches_repeated(first, value.items().take(count), bound)?;
                value = value.skip(count);
            } else {
                let (item, others) = value.split().ok_or_else(mismatch)?;
                self.matches(first, item, bound)?;
                (pattern, value) = (rest, others);
            }
        }
        self.matches(pattern, value, bound).map_err(|_| mismatch())
    }

    fn matches_repeated<'a>(
        &self,
        pattern: &Term,
        items: impl Iterator<Item = &'a Term>,
        bound: &mut Vec<Bound>,
    ) -> Result<(), Mismatch> {
        let mut columns = Vec::new();
        self.columns(pattern, 1, &mut columns);
        let mut values = vec![Vec::new(); columns.len()];
        for item in items {
            let mut row = Vec::new();
            self.matches(pattern, item, &mut row)?;
            values.iter_mut().zip(row).for_each(|(column, cell)| column.push(cell.value));
        }
        let columns = columns.into_iter().zip(values);
        bound.extend(columns.map(|((name, ellipses), values)| Bound {
            name,
            ellipses,
            value: Term::list(values),
        }));
        Ok(())
    }

    /// A pattern's variables in the order in which `matches` binds them, with their ellipses.
    fn columns(&self, pattern: &Term, ellipses: usize, columns: &mut Vec<(Term, usize)>) {
        if quotation(pattern).is_some() {
            return;
        }
        let mut rest = Core::Tuple.operands_of(pattern).unwrap_or(pattern);
        while let Some((first, others)) = rest.split() {
            self.columns(first, ellipses + usize::from(is_repeated(others)), columns);
            rest = others;
        }
        columns.extend(self.variable(rest).map(|_| (rest.clone(), ellipses)));
    }
}

fn instantiate(template: &Term, bound: &[Bound]) -> Outcome {
    if !template.is_pair() {
        return Ok(bound.iter().find(|it| it.name == *template).map_or(template, |it| &it.value).clone());
    }
    let mut items = Vec::new();
    let mut rest = template;
    while let Some((first, others)) = rest.split() {
        let ellipses = others.items().take_while(|next| next.is("...")).count();
        repeat(first, ellipses, bound, &mut items)?;
        rest = others.skip(ellipses);
    }
    Ok(items.into_iter().rev().fold(instantiate(rest, bound)?, |tail, item| template.recons(item, tail)))
}

fn repeat(template: &Term, ellipses: usize, bound: &[Bound], items: &mut Vec<Term>) -> Outcome<()> {
    if ellipses == 0 {
        reserve(items.len(), 64)?;
        items.push(instantiate(template, bound)?);
        return Ok(());
    }
    let is_driver = |it: &Bound| it.ellipses > 0 && template.descendants().any(|part| *part == it.name);
    let mut drivers: Vec<_> = bound
        .iter()
        .enumerate()
        .filter(|(_, it)| is_driver(it))
        .map(|(at, it)| (at, it.value.items()))
        .collect();
    if drivers.is_empty() {
        let message =
            format!("`...` follows `{}`, which holds no variable that matched a sequence", shown(template));
        return Err(Fault::fatal(message));
    }
    let mut inner = bound.to_vec();
    loop {
        for (at, values) in &mut drivers {
            let Some(value) = values.next() else { return Ok(()) };
            inner[*at] =
                Bound { ellipses: bound[*at].ellipses - 1, value: value.clone(), ..bound[*at].clone() };
        }
        repeat(template, ellipses - 1, &inner, items)?;
    }
}

fn explain((pattern, value): Mismatch) -> Miss {
    let fixed = pattern.items().count();
    let wants = match pattern.items().any(|item| item.is("...")) {
        true => Arity::at_least(fixed.saturating_sub(2)),
        false if pattern.length().is_some() => Arity::exactly(fixed),
        false => Arity::at_least(fixed),
    };
    let is_list = pattern.is_nil()
        || pattern.is_pair() && !matches!(Core::of(&pattern), Some(Core::Quote | Core::Tuple));
    let is_length = is_list && value.length().is_some_and(|length| !wants.accepts(length));
    Miss {
        kind: if is_length { MissKind::Length(wants) } else { MissKind::Shape },
        pattern,
        value,
        argument: 0,
    }
}

impl Transformer for Rules {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, _: &Scope) -> Outcome<Flow> {
        let mut misses = Vec::new();
        for (index, (pattern, template)) in self.rules.iter().enumerate() {
            let mut bound = Vec::new();
            match self.matches(pattern, call.skip(1), &mut bound) {
                Err(mismatch) => misses.push(explain(mismatch)),
                Ok(()) => {
                    let bindings =
                        Env::EMPTY.with(bound.iter().map(|it| (it.name.clone(), it.value.clone())));
                    machine.note_clause(Some(index), bindings, misses);
                    return instantiate(template, &bound).map(Flow::Return);
                }
            }
        }
        machine.note_clause(None, Env::EMPTY, misses);
        Err(Fault::error(Term::tuple([atom!("expand_macro"), call.clone(), atom!("macro_clause")])))
    }

    fn clauses(&self) -> Vec<Term> {
        self.rules.iter().map(|(pattern, _)| pattern.clone()).collect()
    }
}
