//! Finds the mistakes in macros that expand without an error and then do the wrong thing.

mod bodies;
mod capture;
mod copies;
mod early_use;
mod effects;
mod filter;
mod globals;
mod interest;
mod loop_bound;
mod repetition;
mod unexported;

use super::Finding;
use super::places::{self, defined_at};
use super::walk::{self, Walk};
use crate::machine::{Machine, Step, Warning};
use crate::term::{Pos, StepId, Term, meter};
use bodies::Bodies;
use copies::Copies;
use effects::Effects;
use filter::Filter;
use globals::Globals;
use interest::Interest;
use repetition::Repetitions;
use unexported::Unexported;

/// How many steps one slice of a search indexes.
const STEPS_OF_A_SLICE: usize = 2000;

/// The meter's units that the search of one form may spend. To resolve a name takes time in proportion
/// to the bindings around it, so the innermost part of thousands of nested ones goes unsearched.
const WORK_OF_A_FORM: u64 = 2_000_000;
const WORK_OF_A_NODE: u64 = 200;

/// The warnings that every command prints, since they bear on its result.
pub(crate) fn remarks(machine: &Machine) -> Vec<Finding> {
    let mut filter = Filter::default();
    let remarks = logged(machine).filter(|warning| warning.is_remark).map(Trap::from);
    remarks.filter(|trap| filter.admits(machine, trap)).map(|trap| trap.finding).collect()
}

/// What the dialect noticed while expanding.
fn logged(machine: &Machine) -> impl Iterator<Item = &Warning> {
    // A crash that has made the program fail is reported as that failure.
    let failures = || machine.log().into_iter().flat_map(|log| &log.failures);
    let crashes: Vec<_> =
        failures().filter_map(|it| machine.place_of(it.fault.crash()?.fault.trace()?.site?)).collect();
    machine
        .log()
        .into_iter()
        .flat_map(|log| &log.warnings)
        .filter(move |it| it.place.is_none_or(|at| !crashes.contains(&at)))
}

/// A search for warnings that goes a little at a time. Start it once expansion has ended.
pub(crate) struct TrapSearch {
    has_begun: bool,
    next_step: usize,
    next_form: usize,
    globals: Globals,
    copies: Copies,
    bodies: Bodies,
    repetitions: Repetitions,
    unexported: Unexported,
    interest: Interest,
    walk: Walk,
    filter: Filter,
}

/// A finding, and the definition at which a comment can silence it.
struct Trap {
    finding: Finding,
    definition: Option<Pos>,
}

impl From<&Warning> for Trap {
    fn from(warning: &Warning) -> Trap {
        Trap { finding: warning.into(), definition: None }
    }
}

impl Trap {
    /// A trap in what the macro of a step did, placed at the call that the user wrote.
    fn in_step(code: &'static str, message: String, id: StepId, step: &Step) -> Trap {
        let mut finding = Finding::warning(code, message);
        (finding.place, finding.step) = (step.place, Some(id));
        finding.name(step.definition.name());
        Trap { finding, definition: defined_at(&step.definition) }
    }
}

/// The step, if its macro is not one of the dialect's own.
fn users_macro_step(machine: &Machine, id: StepId) -> Option<&Step> {
    places::step(machine, Some(id)).filter(|step| places::is_users_macro(&step.definition))
}

impl TrapSearch {
    pub(crate) fn new(machine: &Machine) -> TrapSearch {
        TrapSearch {
            has_begun: false,
            next_step: 0,
            next_form: 0,
            globals: Globals::new(machine),
            copies: Copies::new(machine),
            bodies: Bodies::default(),
            repetitions: Repetitions::default(),
            unexported: Unexported::default(),
            interest: Interest::default(),
            walk: Walk::default(),
            filter: Filter::default(),
        }
    }

    /// Does a slice of the work, one top-level form at most, and gives what it found; `None` at the end.
    pub(crate) fn advance(&mut self, machine: &Machine) -> Option<Vec<Finding>> {
        let log = machine.log()?;
        let traps = if !std::mem::replace(&mut self.has_begun, true) {
            logged(machine).map(Trap::from).collect()
        } else if self.next_step < log.steps.len() {
            let end = log.steps.len().min(self.next_step + STEPS_OF_A_SLICE);
            let slice = std::mem::replace(&mut self.next_step, end)..end;
            let mut traps = Vec::new();
            for (id, step) in slice.map(|index| (StepId(index as u32), &log.steps[index])) {
                self.copies.index(machine, id);
                self.bodies.index(log, id);
                traps.extend(capture::check_step(machine, &self.globals, step));
                traps.extend(self.unexported.check(machine, id, step));
            }
            traps
        } else if let Some(body) = self.bodies.next(log) {
            // A body sees other functions than the program does, so its unexpanded calls tell nothing.
            let mut traps = self.search(machine, &body);
            traps.retain(|trap| trap.finding.code != Finding::EARLY_USE);
            traps
        } else {
            let form = log.program.get(self.next_form)?;
            self.next_form += 1;
            self.search(machine, form)
        };
        Some(
            traps
                .into_iter()
                .filter(|trap| self.filter.admits(machine, trap))
                .map(|trap| trap.finding)
                .collect(),
        )
    }

    fn search(&mut self, machine: &Machine, form: &Term) -> Vec<Trap> {
        let mut traps = Vec::new();
        if !walk::is_small_enough(form) || !self.interest.may_hold_a_trap(machine, &self.copies, form) {
            return traps;
        }
        let (start, allowed) = (meter::reading(), WORK_OF_A_FORM + WORK_OF_A_NODE * u64::from(form.size()));
        walk::compile(machine, form).into_iter().for_each(|code| self.walk.start(code));
        let effects = Effects { machine, globals: &self.globals };
        while let Some(node) = self.walk.next() {
            if meter::reading().wrapping_sub(start) > allowed {
                self.walk.abandon();
                break;
            }
            traps.extend(capture::check(machine, &self.globals, &self.walk, &node));
            if node.is_plain() && self.copies.is_empty() {
                continue;
            }
            traps.extend(early_use::check(machine, &self.globals, &self.walk, &node));
            traps.extend(loop_bound::check(&effects, &self.walk, &node));
            traps.extend(self.repetitions.check(&effects, &self.copies, &mut self.walk, &node));
        }
        traps
    }
}
