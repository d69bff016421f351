//! What is known of the whole recording: its macros and its findings. It is gathered a slice at a
//! time behind the screen, so that no key has to wait for it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::analysis::{Finding, MacroEntry, MacroTally, Severity, TrapSearch};
use crate::debugger::{Position, Session};
use crate::machine::{Definition, Level};
use crate::term::Pos;
use crate::tui::theme::{Role, Sign};

/// How many steps are taken in at once, and how many slices of the search for traps are.
const STEPS: usize = 20_000;
const SEARCHES: usize = 4;

pub(super) fn sign_of(finding: &Finding) -> Sign {
    match finding.severity {
        _ if finding.endless.is_some() => ("↻", Role::Error),
        Severity::Error => ("✗", Role::Error),
        Severity::Warning => ("!", Role::Warning),
    }
}

pub(super) struct Found {
    pub(super) finding: Rc<Finding>,
    /// `None` for one that concerns the text and no step.
    pub(super) position: Option<Position>,
}

#[derive(Default)]
pub(super) struct Survey {
    macros: FxHashMap<String, Rc<Definition>>,
    steps_seen: usize,
    failures_seen: usize,
    /// In the order of their steps; those without one come last.
    findings: Vec<Found>,
    signs: BTreeMap<Pos, Sign>,
    search: Option<(MacroTally, TrapSearch, Vec<Finding>)>,
    /// How many steps and forms there were when the last search began.
    searched: Option<(usize, usize)>,
    table: Vec<MacroEntry>,
    follows_a_reload: bool,
}

fn extent(session: &Session) -> (usize, usize) {
    (session.timeline().steps().len(), session.timeline().log().program.len())
}

impl Survey {
    pub(super) fn after_reload() -> Survey {
        Survey { follows_a_reload: true, ..Survey::default() }
    }

    /// Takes in new steps and failures.
    pub(super) fn catch_up(&mut self, session: &Session) {
        let timeline = session.timeline();
        for step in timeline.steps()[self.steps_seen..].iter().take(STEPS) {
            self.steps_seen += 1;
            self.meet(&step.definition);
        }
        for failure in &timeline.log().failures[self.failures_seen..] {
            let tick = timeline.tick_of_failure(failure);
            if tick > timeline.last_tick() && !timeline.is_complete() {
                break;
            }
            self.add(session.explain(self.failures_seen), Some(tick.min(timeline.last_tick())));
            self.failures_seen += 1;
        }
    }

    /// Of two macros with one name, the user's own is the one that the user means.
    fn meet(&mut self, definition: &Rc<Definition>) {
        let known = self.macros.entry(definition.name().to_owned()).or_insert_with(|| definition.clone());
        if known.level == Level::Predefined && definition.level != Level::Predefined {
            *known = definition.clone();
        }
    }

    fn add(&mut self, finding: Rc<Finding>, tick: Option<u64>) {
        if let Some(place) = finding.place {
            self.signs.entry(place).or_insert(sign_of(&finding));
        }
        let position = tick.map(Position);
        let order = |position: Option<Position>| (position.is_none(), position);
        let index = self.findings.partition_point(|found| order(found.position) <= order(position));
        self.findings.insert(index, Found { finding, position });
    }

    pub(super) fn is_due(&self, session: &Session) -> bool {
        self.search.is_some() || self.searched != Some(extent(session)) || self.steps_seen < extent(session).0
    }

    /// Works for a slice on what needs all of the expansion. Returns how many forms a reload has
    /// changed, once that is known.
    pub(super) fn conclude(&mut self, session: &Session) -> Option<usize> {
        let machine = session.machine();
        if self.searched.replace(extent(session)) != Some(extent(session)) {
            self.search = Some((MacroTally::default(), TrapSearch::new(machine), Vec::new()));
            machine
                .scope
                .definitions()
                .into_iter()
                .filter(|it| it.transformer().is_some())
                .for_each(|it| self.meet(it));
        }
        let (tally, search, warnings) = self.search.as_mut()?;
        if tally.advance(machine)
            || (0..SEARCHES).all(|_| search.advance(machine).map(|found| warnings.extend(found)).is_some())
        {
            return None;
        }
        self.findings.retain(|found| found.finding.severity == Severity::Error);
        let (tally, _, warnings) = self.search.take()?;
        for warning in warnings {
            let tick = warning.step.map(|id| session.timeline().step(id).tick);
            self.add(Rc::new(warning), tick);
        }
        self.table = tally.entries(machine);
        let changed = std::mem::take(&mut self.follows_a_reload).then(|| session.changed_forms())?;
        for place in &changed {
            self.signs.entry(*place).or_insert(("~", Role::Changed));
        }
        Some(changed.len())
    }

    pub(super) fn definition(&self, name: &str) -> Option<&Rc<Definition>> {
        self.macros.get(name)
    }

    /// The user's first, each group sorted by name.
    pub(super) fn definitions(&self) -> Vec<&Rc<Definition>> {
        let mut all: Vec<_> = self.macros.values().collect();
        all.sort_by_key(|it| (it.level == Level::Predefined, it.name()));
        all
    }

    pub(super) fn table(&self) -> &[MacroEntry] {
        &self.table
    }

    pub(super) fn findings(&self) -> &[Found] {
        &self.findings
    }

    /// The findings that arise at one step.
    pub(super) fn findings_at(&self, position: Position) -> impl Iterator<Item = &Finding> {
        let first = self.findings.partition_point(|found| found.position.is_some_and(|it| it < position));
        let here = self.findings[first..].iter().take_while(move |found| found.position == Some(position));
        here.map(|found| &*found.finding)
    }

    pub(super) fn warnings_at(&self, position: Position) -> impl Iterator<Item = &Finding> {
        self.findings_at(position).filter(|finding| finding.severity == Severity::Warning)
    }

    pub(super) fn sign_within(&self, places: &RangeInclusive<Pos>) -> Option<Sign> {
        self.signs.range(places.clone()).map(|(_, sign)| *sign).min_by_key(|sign| sign.1 as usize)
    }
}
