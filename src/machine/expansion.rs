//! What the machine keeps track of between expansion steps.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::{At, Lineage, Machine, Path, Root, RootId, RootKind, Scope, Site};
use crate::term::{Origin, StepId, Term};

/// How many steps of a running program are stored. Later ones are evaluation steps like any call.
const RUN_TIME_STEPS: u32 = 200_000;

/// A macro whose body is running.
#[derive(Clone)]
pub(super) struct Running {
    pub(super) lineage: Rc<Lineage>,
    pub(super) turn: u64,
    /// The tick at which the outermost running macro was called.
    pub(super) first_tick: u64,
    /// Whether it or a macro around it is a recorded step.
    pub(super) is_hosted: bool,
}

/// The expander's part of the machine's state.
#[derive(Clone, Default)]
pub(super) struct Expansion {
    pub(super) running: Option<Running>,
    /// The next procedure entered is the running macro's own.
    pub(super) awaiting_entry: bool,
    /// Where the last result stands.
    pub(super) produced: Option<At>,
    /// The user's expression that last called a built-in which takes over the machine, as `eval` does.
    pub(super) calling: Option<Origin>,
    /// The one that last asked for a form to be expanded or evaluated.
    pub(super) requester: Option<Origin>,
    pub(super) roots: u32,
    pub(super) steps: u32,
    /// Ticks that belong to expansion steps and their bodies.
    pub(super) ticks: u64,
    /// The number of steps at which recording stops, once the program runs.
    pub(super) last_recorded: Option<u32>,
    /// The work done when the last step ended.
    pub(super) ended: u64,
    pub(super) effects: u64,
    pub(super) failures: u32,
    /// Nodes added to this top-level form.
    pub(super) grown: i64,
    /// Pairs held by this top-level form's steps, and by those of earlier forms that failed.
    pub(super) kept: u64,
    pub(super) kept_by_failures: u64,
}

impl Expansion {
    pub(super) fn forked(&self) -> Expansion {
        Expansion { steps: self.steps, ..Expansion::default() }
    }

    pub(super) fn running(&self) -> Option<&Rc<Lineage>> {
        self.running.as_ref().map(|running| &running.lineage)
    }

    /// The turn at which the running macro was called.
    pub(super) fn running_since(&self) -> Option<u64> {
        self.running.as_ref().map(|running| running.turn)
    }

    /// The first half of the ticks since the outermost running macro was called.
    pub(super) fn early_ticks(&self, now: u64) -> Option<RangeInclusive<u64>> {
        self.running.as_ref().map(|running| running.first_tick..=running.first_tick.midpoint(now))
    }

    pub(super) fn has_roots(&self) -> bool {
        self.roots > 0
    }

    pub(super) fn is_hosted(&self) -> bool {
        self.running.as_ref().is_some_and(|running| running.is_hosted)
    }

    #[inline]
    pub(super) fn is_awaiting_entry(&self) -> bool {
        self.awaiting_entry
    }

    pub(super) fn take_awaiting_entry(&mut self) -> bool {
        std::mem::take(&mut self.awaiting_entry)
    }

    pub(super) fn note_failure(&mut self) {
        self.failures += 1;
        self.kept_by_failures += std::mem::take(&mut self.kept);
    }
}

impl Machine {
    /// Starts expansion in a form that is part of no other.
    pub(crate) fn root(&mut self, form: &Term, kind: RootKind, scope: &Scope) -> At {
        let lineage = self.expansion.running().cloned();
        if lineage.is_none() {
            (self.expansion.grown, self.expansion.kept) = (0, 0);
        }
        let root = self.is_recording_steps().then(|| {
            // A loop of `eval` may make roots and no steps, so a root uses up the allowance too.
            if let (Some(last), RootKind::Requested) = (&mut self.expansion.last_recorded, kind) {
                *last -= 1;
            }
            self.expansion.roots += 1;
            RootId(self.expansion.roots - 1)
        });
        if let (Some(log), Some(_)) = (&mut self.log, root) {
            let host = lineage.as_ref().and_then(|lineage| lineage.chain().find_map(|call| call.step));
            let first_step = StepId(self.expansion.steps);
            log.roots.push(Root {
                form: form.clone(),
                kind,
                scope: scope.clone(),
                host,
                first_step,
                tick: self.tick.get(),
            });
        }
        let mut place = lineage.as_ref().and_then(|lineage| lineage.place);
        if kind == RootKind::Requested {
            let caller = self.expansion.calling.or_else(|| Some(self.awaited()?.0.site.form.origin()));
            self.expansion.requester = caller.filter(|it| it.is_placed()).or(self.expansion.requester);
            place = place.or_else(|| self.place_of(self.expansion.requester?));
        }
        At { root, lineage, parent: None, path: Path::default(), place, spent: 0 }
    }

    /// An expression's origin. One that a program has built has no place, and stands for the call that ran it.
    pub(crate) fn origin_of(&self, site: &Site) -> Origin {
        let own = site.form.origin();
        self.expansion
            .requester
            .filter(|_| !own.is_placed() && !site.unit.form.origin().is_placed())
            .unwrap_or(own)
    }

    pub(super) fn is_recording_steps(&self) -> bool {
        let Expansion { steps, last_recorded, .. } = self.expansion;
        !self.muted && last_recorded.is_none_or(|last| steps < last)
    }

    /// Says whether the program is running from now on. Only so many of its expansions are stored.
    pub(crate) fn set_running(&mut self, is_running: bool) {
        self.expansion.last_recorded =
            is_running.then(|| self.expansion.steps.saturating_add(RUN_TIME_STEPS));
    }

    /// Makes sure that a running program has at least this many more of its expansions stored.
    pub(crate) fn record_at_least(&mut self, count: u32) {
        let wanted = self.expansion.steps.saturating_add(count);
        self.expansion.last_recorded = self.expansion.last_recorded.map(|last| last.max(wanted));
    }

    /// Says that the program changed something that a macro could see.
    pub(crate) fn note_effect(&mut self) {
        self.expansion.effects += 1;
    }

    /// How often `note_effect` was called.
    pub(crate) fn effects(&self) -> u64 {
        self.expansion.effects
    }

    /// Whether any top-level form has failed.
    pub(crate) fn has_failed(&self) -> bool {
        self.expansion.failures > 0
    }

    /// The macro call whose body is running.
    pub(crate) fn running_macro(&self) -> Option<&Rc<Lineage>> {
        self.expansion.running()
    }

    /// Where the result of the `step` that just returned stands.
    pub(crate) fn produced_at(&mut self) -> Option<At> {
        self.expansion.produced.take()
    }
}
