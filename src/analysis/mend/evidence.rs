//! What an error and the steps around it tell about each part of a suspect form.

use super::quoting::{Datum, WrittenForm};
use super::suspects::{Closeness, Suspect};
use super::symptom::Symptom;
use crate::analysis::pieces::is_same_piece;
use crate::machine::{Machine, Meaning, Procedure, Space};
use crate::term::{Look, Term};

/// How many nodes of a call are searched for an argument, and how many calls are looked at.
const SEARCHED_NODES: usize = 500;
const SEARCHED_STEPS: usize = 16;

/// What a macro's parameter held.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    /// It is no parameter, or the macro failed before it was bound.
    Unknown,
    /// A list that the caller wrote and that holds only lists, as clauses and bindings do.
    Table,
    /// Any other list that the caller wrote.
    Form,
    Atom,
    /// The rest of the call, or of a list in it.
    Rest,
}

pub(super) struct Evidence<'a> {
    pub(super) machine: &'a Machine,
    pub(super) symptom: &'a Symptom,
    pub(super) suspect: &'a Suspect<'a>,
    pub(super) form: &'a WrittenForm,
    /// Where the form spells out the faulty code.
    pub(super) culprit: Option<&'a Datum>,
    /// Where the form's own code failed.
    pub(super) raised: Option<&'a Datum>,
    /// Both of those, and the list around the culprit.
    pointed_at: Vec<&'a Datum>,
    /// See `Symptom::reads_as_data`.
    pub(super) culprit_is_data: bool,
    /// All errors of the program.
    pub(super) others: &'a [Symptom],
}

impl<'a> Evidence<'a> {
    pub(super) fn new(
        machine: &'a Machine,
        symptom: &'a Symptom,
        others: &'a [Symptom],
        suspect: &'a Suspect<'a>,
    ) -> Self {
        let form = &*suspect.form;
        let datum_of = |(piece, pos): (&Term, _)| {
            // A list that a template builds is found by its head.
            form.at(pos)
                .and_then(|it| if piece.is_pair() && !it.term.is_pair() { form.parent(it) } else { Some(it) })
        };
        let is_culprit =
            |(piece, _): &(&Term, _)| symptom.culprit(machine).is_some_and(|it| std::ptr::eq(it, *piece));
        let culprit = symptom.pieces(machine).find(is_culprit).and_then(datum_of);
        let raised = symptom.raised_at(machine).and_then(|pos| form.at(pos));
        let pointed_at = symptom.pieces(machine).filter_map(datum_of).chain(raised).collect();
        let culprit_is_data = suspect.closeness == Closeness::Call && symptom.reads_as_data(machine);
        Evidence { machine, symptom, suspect, form, culprit, raised, pointed_at, culprit_is_data, others }
    }

    pub(super) fn distance(&self, datum: &Datum) -> usize {
        self.pointed_at.iter().map(|it| self.form.distance(datum, it)).min().unwrap_or(usize::MAX)
    }

    /// The weight that a datum has for where it stands.
    pub(super) fn nearness(&self, datum: &Datum) -> i32 {
        let of_form = match self.suspect.closeness {
            Closeness::Call => 20,
            Closeness::Form => 5,
            Closeness::Program => -10,
        };
        of_form + [30, 20, 12, 6, 3].get(self.distance(datum)).unwrap_or(&0)
    }

    /// What the variable that a datum is, or unquotes, held in each of the suspect's steps, with the call.
    fn values(&self, datum: &Datum) -> impl Iterator<Item = (Term, &'a Term)> {
        let name =
            if datum.is_unquote() { datum.term.nth(1) } else { Some(&datum.term) }.and_then(Term::as_symbol);
        self.suspect.steps.iter().take(SEARCHED_STEPS).filter_map(move |step| {
            let mut bindings = step.bindings.bindings(&self.machine.store).into_iter();
            let (bound, value) = bindings.find(|(bound, _)| name.is_some() && bound.as_symbol() == name)?;
            // Another clause may have a variable of that name.
            let is_in_scope = |binder: &Datum| {
                let clause = self.form.outward(binder).find(|it| it.holds(datum));
                clause.is_some_and(|it| {
                    it.depth > 0 || step.definition.transformer().is_none_or(|it| it.clauses().len() < 2)
                })
            };
            bound
                .origin()
                .pos()
                .and_then(|pos| self.form.at(pos))
                .is_none_or(is_in_scope)
                .then_some((value, &step.before))
        })
    }

    pub(super) fn shape(&self, datum: &Datum) -> Shape {
        let shape = |(value, call): (Term, &Term)| {
            let is_it = |part: &Term| part.is_same(&value) && part.origin() == value.origin();
            match value.length() {
                None => Shape::Atom,
                Some(_) if value.look() == Look::String => Shape::Form,
                Some(_) if !call.descendants().skip(1).take(SEARCHED_NODES).any(is_it) => Shape::Rest,
                Some(_) if value.items().all(Term::is_pair) => Shape::Table,
                Some(_) => Shape::Form,
            }
        };
        let name = self.form.inside(datum).first().filter(|_| datum.is_unquote()).unwrap_or(datum);
        let is_bound_as_a_tail = || {
            let earlier = self.form.namesakes(name).filter(|it| it.is_code() && it.pos < name.pos);
            earlier.last().is_some_and(|it| self.form.is_tail(it)) && !self.form.is_tail(name)
        };
        self.values(datum)
            .map(shape)
            .max()
            .or_else(|| is_bound_as_a_tail().then_some(Shape::Rest))
            .unwrap_or(Shape::Unknown)
    }

    /// Whether the datum's variable held the very code that is rejected.
    pub(super) fn held_the_culprit(&self, datum: &Datum) -> bool {
        let Some(rejection) = self.symptom.rejection() else { return false };
        self.values(datum).any(|(value, _)| is_same_piece(&value, &rejection.culprit))
    }

    /// Whether it held a name that the error is about, and which the expansion may therefore lack.
    pub(super) fn held_the_name(&self, datum: &Datum) -> bool {
        let names = self.symptom.rejection().map_or(&[][..], |it| &it.names);
        let is_named = |part: &Term| part.as_name().is_some_and(|name| names.iter().any(|it| **it == *name));
        self.values(datum).any(|(value, _)| value.descendants().take(SEARCHED_NODES).any(is_named))
    }

    /// Whether a datum is an operand of arithmetic, where a quoted name can only fail later.
    pub(super) fn is_computed_with(&self, datum: &Datum) -> bool {
        self.form
            .parent(datum)
            .is_some_and(|list| list.term.head_name().is_among(&["+", "-", "*", "/", "<", ">"]))
    }

    /// Whether a name is one of the language's own forms or macros.
    pub(super) fn is_syntax(&self, name: &Term) -> bool {
        let dialect = self.machine.dialect();
        name.as_symbol().is_some_and(|symbol| {
            dialect.is_core_form(&symbol.name())
                || dialect.predefined_macros().contains(&&*symbol.name())
                || self.machine.scope.macro_named(symbol).is_some()
        })
    }

    /// Whether a list calls a function that the user wrote for macros to call.
    pub(super) fn calls_a_helper(&self, list: &Datum) -> bool {
        let Some(head) = list.term.head() else { return false };
        match self.machine.scope.get(head, Space::Operator) {
            Some(definition) => matches!(definition.meaning, Meaning::Function { .. }),
            None => {
                let function = self.machine.globals.get(head).and_then(Term::downcast::<Procedure>);
                function.and_then(Procedure::lambda).is_some_and(|lambda| !lambda.site.unit.quiet)
            }
        }
    }

    /// If a symbol has the name of one of the form's own variables: whether nothing else uses that.
    pub(super) fn is_unused_variable(&self, symbol: &Datum) -> Option<bool> {
        let is_global = |name| self.machine.scope.get(name, Space::Variable).is_some();
        let mentions = self.form.namesakes(symbol).filter(|it| it.is_code() && !it.is(symbol));
        let is_binder = |it: &&Datum| self.form.parent(it).is_none_or(|around| !around.is_unquote());
        if mentions.clone().next().is_none() {
            return symbol.term.as_symbol().is_some_and(is_global).then_some(false);
        }
        let is_function = mentions.clone().all(|it| it.is_head) && self.shape(symbol) == Shape::Unknown;
        if is_function && symbol.is_head && (self.is_syntax(&symbol.term) || mentions.clone().count() > 1) {
            return (self.distance(symbol) <= 1 && !self.is_syntax(&symbol.term)).then_some(false);
        }
        let binds = |around: &&Datum| mentions.clone().filter(is_binder).any(|it| around.holds(it));
        let scope = self.form.outward(symbol).find(binds);
        Some(scope.is_none_or(|scope| mentions.clone().filter(|it| scope.holds(it)).count() == 1))
    }
}
