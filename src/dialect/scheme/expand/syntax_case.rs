//! The expander's part in `syntax-case`, `syntax` and `quasisyntax`: which names are pattern variables.

use super::Place;
use crate::dialect::scheme::hygiene::{denote, pattern_variable, standard, temporary};
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::patterns::{Pattern, Template, Variables, Vocabulary, mistake};
use crate::dialect::scheme::state::state_mut;
use crate::machine::{At, Fault, Flow, Machine, Mode, Outcome, Plan, Routine, Scope};
use crate::term::{Maker, Symbol, Term};

/// How deep a `quasisyntax` may nest. It is followed by native recursion.
const MOST_DEPTH: u32 = 200;

/// Expands the clauses of a `syntax-case` in turn, each among its pattern's variables.
#[derive(Clone)]
struct Clauses {
    form: Term,
    at: At,
    /// The clauses that are left with their scopes, last first.
    rest: Vec<(Term, Scope)>,
    /// The subject and the clauses so far, by their indexes in the form.
    done: Vec<(usize, Term)>,
}

impl Routine for Clauses {
    fn resume(mut self: Box<Self>, machine: &mut Machine, expanded: Term) -> Flow {
        let index = if self.done.is_empty() { 1 } else { self.done.len() + 2 };
        self.done.push((index, expanded));
        let Some((clause, scope)) = self.rest.pop() else {
            return Flow::Return(self.form.with_items(self.done));
        };
        let at = self.at.child(self.done.len() + 2);
        machine.push(self);
        machine.expand_items(clause, Plan::new(&[Mode::Keep, Mode::Expression]), scope, at)
    }
}

pub(super) fn expand(place: Place<'_>, machine: &mut Machine) -> Outcome<Flow> {
    let Some(([_, subject, literals], clauses)) = place.form.leading() else {
        return Ok(Flow::Return(Term::Void));
    };
    let (vocabulary, mut rest) = (Vocabulary::new(None, literals), Vec::new());
    for (clause, pattern) in clauses.items().filter_map(|clause| Some((clause, clause.car()?))) {
        let (mut variables, mut scope) = (Variables::default(), place.scope.clone());
        Pattern::parse(pattern, &vocabulary, &mut variables)?;
        variables.all.iter().for_each(|(name, depth)| scope.define(pattern_variable(name, *depth)));
        rest.push((clause.clone(), scope));
    }
    rest.reverse();
    keep_aliases(machine, literals.items().filter_map(Term::as_symbol));
    state_mut(machine).has_symbol_macros = true;
    machine.push(Box::new(Clauses {
        form: place.form.clone(),
        at: place.at.clone(),
        rest,
        done: Vec::new(),
    }));
    let (subject, scope, at) = (subject.clone(), place.scope.clone(), place.at.child(1));
    machine.then(move |machine, _| machine.expand(subject, Mode::Expression, scope, at));
    Ok(Flow::Return(Term::Void))
}

/// The aliases in a template or among literals stay in the compiled code.
fn keep_aliases(machine: &mut Machine, mut names: impl Iterator<Item = Symbol>) {
    if names.any(|name| name.renames().is_some()) {
        state_mut(machine).marks.keep_all();
    }
}

pub(super) fn check_template(machine: &mut Machine, template: &Term, scope: &Scope) -> Outcome<()> {
    let variables = Variables::used_by(template, |name| denote(machine, name, scope).pattern_depth());
    let parsed = Template::parse(template, &Vocabulary::default(), &variables)?;
    keep_aliases(machine, parsed.symbols.iter().map(|(name, _)| *name));
    Ok(())
}

pub(super) fn outside_template(name: &Term) -> Fault {
    let message = format!("the pattern variable `{}` is used outside a template", brief(name));
    mistake(message, name).with_hint(format!("write #'{}", brief(name)))
}

/// Turns each `#,` and `#,@` of a template into a pattern variable.
struct Quasisyntax<'a> {
    machine: &'a mut Machine,
    patterns: Vec<Term>,
    expressions: Vec<Term>,
}

pub(super) fn quasisyntax(machine: &mut Machine, call: &Term) -> Outcome {
    let malformed = || Fault::fatal(format!("`quasisyntax` takes one template: {}", brief(call)));
    let [template] = call.skip(1).exactly().ok_or_else(malformed)?;
    let mut holes = Quasisyntax { machine, patterns: Vec::new(), expressions: Vec::new() };
    let form = |name: Symbol, operands| {
        Term::cons(standard(name).into(), operands).with_origin(call.origin().by(Maker::Fresh))
    };
    let filled = form(sym!("syntax"), list![holes.part(template, 0, 0)?]);
    let (subject, pattern) = match (holes.expressions.as_slice(), holes.patterns.as_slice()) {
        ([], _) => return Ok(filled),
        ([expression], [pattern]) => (expression.clone(), pattern.clone()),
        _ => (form(sym!("list"), Term::list(holes.expressions)), Term::list(holes.patterns)),
    };
    Ok(form(sym!("syntax-case"), list![subject, Term::NIL, list![pattern, filled]]))
}

impl Quasisyntax<'_> {
    /// What stands in the template for an expression's value.
    fn hole(&mut self, expression: &Term, is_spliced: bool) -> Vec<Term> {
        let name = Term::from(temporary(self.machine));
        let items = if is_spliced { vec![name, atom!("...")] } else { vec![name] };
        self.patterns.push(if is_spliced { Term::list(items.clone()) } else { items[0].clone() });
        self.expressions.push(expression.clone());
        items
    }

    /// `level` counts the inner `quasisyntax` forms around it.
    fn part(&mut self, template: &Term, level: u32, depth: u32) -> Outcome {
        if depth >= MOST_DEPTH {
            return Err(Fault::limit(format!("a `quasisyntax` is more than {MOST_DEPTH} lists deep")));
        }
        let known = self.expressions.len();
        let level = match (&*template.head_name(), template.exactly()) {
            ("unsyntax", Some([_, expression])) if level == 0 => {
                return Ok(self.hole(expression, false).remove(0));
            }
            ("unsyntax-splicing", Some(_)) if level == 0 => {
                return Err(mistake(format!("{} is not an item of a list", brief(template)), template));
            }
            ("unsyntax" | "unsyntax-splicing", Some(_)) => level - 1,
            ("quasisyntax", Some(_)) => level + 1,
            _ => level,
        };
        let origin = template.origin();
        let rebuilt = match template {
            Term::Pair(_) => {
                let is_marked = |rest: &Term| rest.head_name() == "unsyntax" && rest.exactly::<2>().is_some();
                let tails = std::iter::successors(template.cdr(), |rest| rest.cdr());
                let (count, tail) =
                    (1..).zip(tails).find(|(_, it)| !it.is_pair() || is_marked(it)).unwrap_or((0, template));
                let items = self.items(template.items().take(count), level, depth)?;
                Term::list_from(
                    items.into_iter(),
                    self.part(tail, level, depth + 1)?,
                    origin.by(Maker::Fresh),
                )
            }
            Term::Tuple(vector) => Term::tuple(self.items(vector.items().iter(), level, depth)?),
            _ => return Ok(template.clone()),
        };
        Ok(if known == self.expressions.len() { template.clone() } else { rebuilt })
    }

    fn items<'t>(
        &mut self,
        items: impl Iterator<Item = &'t Term>,
        level: u32,
        depth: u32,
    ) -> Outcome<Vec<Term>> {
        let mut done = Vec::new();
        for item in items {
            match &*item.head_name() {
                mark @ ("unsyntax" | "unsyntax-splicing") if level == 0 && item.length().is_some() => {
                    item.items().skip(1).for_each(|it| done.extend(self.hole(it, mark != "unsyntax")));
                }
                _ => done.push(self.part(item, level, depth + 1)?),
            }
        }
        Ok(done)
    }
}
