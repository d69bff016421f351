//! The forms in which the slip behind an error may be: the macros that had a hand in it, and their helpers.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::quoting::{Datum, WrittenForm};
use super::symptom::Symptom;
use crate::analysis::places::{self, defined_at, holds, is_users_macro, spelled_at};
use crate::machine::{Machine, Procedure, Space, Step};
use crate::sorting::Sorting;
use crate::term::{Pos, StepId, Symbol};

/// The most forms that are searched for the slip behind one error.
const MOST_SUSPECTS: usize = 200;

/// How near to the error a macro is called.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Closeness {
    /// The error is in the call's expansion.
    Call,
    /// They are in one top-level form.
    Form,
    Program,
}

pub(super) struct Suspect<'a> {
    pub(super) form: Rc<WrittenForm>,
    pub(super) closeness: Closeness,
    /// The closest calls of the macros that the form defines.
    pub(super) steps: Vec<&'a Step>,
    /// Whether the templates that those returned have also expanded with no error.
    pub(super) works_elsewhere: bool,
}

pub(super) struct Suspects {
    /// The first step of each clause of a user's macro for each written call.
    calls: Vec<StepId>,
    /// The places of all errors, in order.
    errors: Vec<Pos>,
    forms: FxHashMap<Pos, Option<Rc<WrittenForm>>>,
}

impl Suspects {
    pub(super) fn new(machine: &Machine, symptoms: &[Symptom]) -> Suspects {
        let mut seen = FxHashSet::default();
        let steps = machine.log().into_iter().flat_map(|log| &log.steps).zip((0..).map(StepId));
        let calls = steps.filter(|(step, _)| {
            is_users_macro(&step.definition)
                && seen.insert((defined_at(&step.definition), step.place, step.clause))
        });
        let mut errors: Vec<Pos> = symptoms.iter().filter_map(|it| it.place(machine)).collect();
        errors.order();
        Suspects { calls: calls.map(|(_, id)| id).collect(), errors, forms: FxHashMap::default() }
    }

    /// The closest first.
    pub(super) fn of<'a>(&mut self, machine: &'a Machine, symptom: &Symptom) -> Vec<Suspect<'a>> {
        let place = symptom.place(machine);
        let top = place.and_then(|place| Some(self.form_around(machine, place)?.data[0].pos));
        let closeness = |step: &Step| match (step.place, place) {
            (Some(call), Some(place)) if holds(machine, call, place) => Closeness::Call,
            (Some(call), _) if top.is_some_and(|top| holds(machine, top, call)) => Closeness::Form,
            _ => Closeness::Program,
        };
        let steps: Vec<&Step> = self.calls.iter().filter_map(|id| places::step(machine, Some(*id))).collect();
        // Each lead is a place in a suspect form, and the step that points there.
        let mut leads: BTreeMap<Closeness, Vec<(Pos, Option<&Step>)>> = BTreeMap::new();
        for step in &steps {
            // A macro that a macro defines has its name from the call, and its text from the template.
            let text = step.definition.form.descendants().take(64).filter_map(|it| it.origin().pos()).last();
            let places = [defined_at(&step.definition), text].into_iter().flatten();
            leads.entry(closeness(step)).or_default().extend(places.map(|place| (place, Some(*step))));
        }
        let written =
            symptom.pieces(machine).map(|(_, pos)| pos).chain(symptom.raised_at(machine)).chain(place);
        leads.entry(Closeness::Call).or_default().extend(written.map(|place| (place, None)));

        let mut suspects: Vec<Suspect<'a>> = Vec::new();
        for (closeness, mut leads) in leads {
            while let Some((place, step)) = leads.pop().filter(|_| suspects.len() < MOST_SUSPECTS) {
                let Some(form) = self.form_around(machine, place) else { continue };
                let known = suspects.iter().position(|it| it.form.data[0].pos == form.data[0].pos);
                let index = known.unwrap_or_else(|| {
                    // The macros that the faulty form calls are suspects by their steps, and no helpers of it.
                    let is_called = |it: &Datum| {
                        Some(form.data[0].pos) == top
                            && it.term.as_symbol().is_some_and(|it| machine.scope.macro_named(it).is_some())
                    };
                    let helpers = form.data.iter().filter(|it| it.is_code() && !is_called(it));
                    let helpers = helpers.filter_map(|it| helper(machine, it.term.as_symbol()?));
                    leads.extend(helpers.map(|place| (place, None)));
                    suspects.push(Suspect {
                        form: form.clone(),
                        closeness,
                        steps: Vec::new(),
                        works_elsewhere: false,
                    });
                    suspects.len() - 1
                });
                let suspect = &mut suspects[index];
                suspect.steps.extend(step.filter(|_| suspect.closeness == closeness));
            }
        }
        for suspect in suspects.iter_mut().filter(|it| it.closeness == Closeness::Call) {
            let clause = |step: &Step| {
                (defined_at(&step.definition), step.clause, step.after.as_ref().and_then(spelled_at))
            };
            let is_alike = |other: &&&Step| suspect.steps.iter().any(|step| clause(step) == clause(other));
            suspect.works_elsewhere = steps.iter().filter(is_alike).any(|it| self.is_sound(machine, it));
        }
        suspects
    }

    fn is_sound(&self, machine: &Machine, step: &Step) -> bool {
        let Some(call) = step.place else { return false };
        let next = self.errors.get(self.errors.partition_point(|error| *error < call));
        next.is_none_or(|error| !holds(machine, call, *error))
    }

    fn form_around(&mut self, machine: &Machine, place: Pos) -> Option<Rc<WrittenForm>> {
        self.forms.entry(place).or_insert_with(|| WrittenForm::around(machine, place).map(Rc::new)).clone()
    }
}

/// Where the macro or function is defined that a macro's body would reach by this name.
fn helper(machine: &Machine, name: Symbol) -> Option<Pos> {
    match machine.scope.get(name, Space::Operator) {
        Some(definition) => defined_at(definition),
        None => spelled_at(&machine.globals.get(name)?.downcast::<Procedure>()?.lambda()?.site.form),
    }
}
