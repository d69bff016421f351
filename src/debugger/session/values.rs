//! From a run-time value to the step that computed it or sent it.
//!
//! The steps before the cursor are replayed, and each that handles such a value is noted. The replay
//! then reaches the value itself, and its identity tells which of them handled this very one. A number
//! or an atom has no identity, so the replay gives it one: an origin of its own.

use std::mem::discriminant;

use super::motion::Progress;
use super::{Session, frames};
use crate::machine::{Event, EventKind, Machine};
use crate::term::{Maker, Origin, Pos, StepId, Term};
use crate::timeline::SLICE;

/// How many steps are replayed at first, and how many times as many if that was too few.
const FIRST_STRETCH: u64 = 50_000;
const GROWTH: u64 = 8;

/// How many steps and parts of values are looked at in one slice, and how many parts at one step.
const EFFORT: usize = 20_000;
const PARTS: usize = 400;

/// Past this many sightings the older half is forgotten, but for the first few.
const MOST_SIGHTINGS: usize = 200_000;

/// Where the origins that a replay hands out begin. No recording has so many steps.
const FIRST_STAMP: u32 = 1 << 30;

/// Where a value is at the current step.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Holder {
    /// By their indexes among the moment's frames and among that frame's variables.
    Variable { frame: usize, index: usize },
    /// The value of the expression in focus.
    Result,
    /// By its index in the running process's mailbox.
    Message(usize),
    /// The value that was followed to this step.
    Followed,
}

/// A value that was followed to a step, and which of the step's `parts_like` it is.
pub(super) struct Followed {
    tick: u64,
    value: Term,
    index: usize,
}

/// A step that handles a value like the wanted one.
struct Sighting {
    followed: Followed,
    thread: u32,
    /// Whether it is the value of the step's own expression.
    is_result: bool,
    /// Whether something was changed or sent by the next step.
    has_effect: bool,
    /// Whether the value is a constant that is written in the step's expression.
    spells_it: bool,
}

pub(super) struct Pursuit {
    holder: Holder,
    wanted: Term,
    start: u64,
    pub(super) machine: Machine,
    sightings: Vec<Sighting>,
    stamps: u32,
}

/// The values that a step takes or gives.
pub(super) fn values_of(event: &Event) -> &[Term] {
    match &event.kind {
        EventKind::Call { args, .. } | EventKind::Match { values: args, .. } => args,
        EventKind::Value(value) | EventKind::Return { value, .. } => std::slice::from_ref(value),
        EventKind::Note { value, .. } => value.as_slice(),
        EventKind::Enter { lambda, clause, .. } if !lambda.clauses.list[*clause].names.slots().is_empty() => {
            event.env.values()
        }
        _ => &[],
    }
}

/// The values of a step, and their parts, that could be `wanted`.
fn parts_like<'a>(event: &'a Event, wanted: &Term, effort: &mut usize) -> Vec<&'a Term> {
    let (mut waiting, mut found): (Vec<&Term>, _) = (values_of(event).iter().collect(), Vec::new());
    for next in 0..PARTS {
        let Some(&part) = waiting.get(next) else { break };
        *effort += 1;
        match part.split() {
            _ if part.size() == wanted.size() && discriminant(part) == discriminant(wanted) => {
                found.extend((part.address().is_some() || part == wanted).then_some(part));
            }
            _ if part.size() <= wanted.size() => {}
            Some((car, cdr)) => waiting.extend([car, cdr]),
            None => waiting.extend(part.parts().take(PARTS.saturating_sub(waiting.len()))),
        }
    }
    found
}

fn is_identical(a: &Term, b: &Term) -> bool {
    a.is_same(b) && a.origin() == b.origin()
}

impl Session {
    /// The value that was followed to this step, if one was.
    pub(crate) fn followed(&self) -> Option<super::Form> {
        self.followed.as_ref().filter(|it| it.tick == self.cursor).map(|it| self.form(&it.value))
    }

    /// `machine` stands at the cursor.
    fn held(&self, holder: Holder, machine: &Machine) -> Option<Term> {
        let event = machine.event()?;
        match holder {
            Holder::Variable { frame, index } => {
                let call = self.moment.as_ref()?.frames.get(frame).and_then(|it| Some(it.call.as_ref()?.1));
                let env =
                    frames::calls(machine, (&event.site, &event.env), self.start_of_calls()).nth(call?)?.2;
                env.chain().flat_map(|env| env.bindings(&machine.store)).nth(index).map(|binding| binding.1)
            }
            Holder::Result => values_of(event).first().cloned(),
            Holder::Message(index) => self.dialect().thread(machine)?.mailbox.get(index).cloned(),
            Holder::Followed => {
                let followed = self.followed.as_ref()?;
                parts_like(event, &followed.value, &mut 0).get(followed.index).copied().cloned()
            }
        }
    }

    pub(super) fn begin_pursuit(&mut self, holder: Holder) -> Option<Pursuit> {
        self.moment();
        let here = self.recording.timeline.machine_at(self.cursor);
        let start = self.cursor.saturating_sub(FIRST_STRETCH);
        let (wanted, machine) = (self.held(holder, &here)?, self.recording.timeline.machine_at(start));
        Some(Pursuit { holder, wanted, start, machine, sightings: Vec::new(), stamps: 0 })
    }

    /// Replays for a slice; `None` if there is more to do.
    pub(super) fn pursue(&mut self, pursuit: &mut Pursuit) -> Option<Progress> {
        let mut effort = 0;
        while pursuit.machine.tick() < self.cursor && pursuit.machine.result().is_none() {
            let (tick, effects) = (pursuit.machine.tick(), pursuit.machine.effects());
            pursuit.machine.run(tick + 1, SLICE);
            if pursuit.machine.tick() > tick {
                self.note_sightings(pursuit, &mut effort);
            }
            if pursuit.machine.effects() != effects {
                let recent = pursuit.sightings.iter_mut().rev().take_while(|it| it.followed.tick >= tick);
                recent.for_each(|sighting| sighting.has_effect = true);
            }
            effort += if pursuit.machine.tick() > tick { 2 } else { EFFORT };
            if effort >= EFFORT {
                return None;
            }
        }
        self.moment();
        self.conclude(pursuit)
    }

    fn note_sightings(&self, pursuit: &mut Pursuit, effort: &mut usize) {
        let (machine, wanted) = (&mut pursuit.machine, &pursuit.wanted);
        let stamp = Origin::new(Maker::Step(StepId(FIRST_STAMP + pursuit.stamps % (FIRST_STAMP / 2))), None);
        pursuit.stamps = pursuit.stamps.wrapping_add(1);
        machine
            .mark_result(stamp, |it| it.address().is_none() && it.origin() == Origin::FRESH && it == wanted);
        let Some(event) = machine.event() else { return };
        let gives = matches!(event.kind, EventKind::Value(_) | EventKind::Return { .. });
        for (index, part) in parts_like(event, wanted, effort).into_iter().enumerate() {
            let is_use = !matches!(event.kind, EventKind::Enter { .. } | EventKind::Return { .. });
            pursuit.sightings.push(Sighting {
                followed: Followed { tick: event.tick, value: part.clone(), index },
                thread: machine.thread,
                is_result: gives && values_of(event).first().is_some_and(|it| std::ptr::eq(it, part)),
                has_effect: false,
                spells_it: is_use
                    && part.origin().pos().is_some_and(|pos| self.spells(&event.site.form, pos)),
            });
        }
        if pursuit.sightings.len() > MOST_SIGHTINGS {
            pursuit.sightings.drain(MOST_SIGHTINGS / 4..MOST_SIGHTINGS * 3 / 4);
        }
    }

    fn spells(&self, expression: &Term, constant: Pos) -> bool {
        let place = self.timeline().place_of(expression.origin());
        let file = self.sources().file_of(constant).zip(place).filter(|(file, place)| file.contains(*place));
        file.is_some_and(|(file, place)| file.span(place).contains(&file.offset(constant)))
    }

    fn conclude(&mut self, pursuit: &mut Pursuit) -> Option<Progress> {
        let (value, thread) =
            (self.held(pursuit.holder, &pursuit.machine).unwrap_or_default(), pursuit.machine.thread);
        let mut trail = std::mem::take(&mut pursuit.sightings);
        trail.retain(|it| is_identical(&it.followed.value, &value));
        // A constant is the same each time that its expression is evaluated.
        trail.drain(..trail.iter().rposition(|it| it.spells_it).unwrap_or(0));
        let elsewhere = &trail[..trail.iter().position(|it| it.thread == thread).unwrap_or(trail.len())];
        let sent = elsewhere.iter().rposition(|it| it.has_effect).or(elsewhere.len().checked_sub(1));
        let is_certain = sent.is_some() || trail.first().is_some_and(|it| it.is_result || it.spells_it);
        if !is_certain && pursuit.start > 0 {
            pursuit.start = self.cursor.saturating_sub((self.cursor - pursuit.start).saturating_mul(GROWTH));
            pursuit.machine = self.recording.timeline.machine_at(pursuit.start);
            return None;
        }
        let shown = self.quote(&pursuit.machine.store.snapshot(&value));
        let constant =
            self.range(value.origin().pos()).map(|place| format!("is a constant, written at {place}"));
        let Some(sighting) = trail.into_iter().nth(sent.unwrap_or(0)) else {
            let why = constant
                .unwrap_or("was made where there is no step: in the library, or before the run".into());
            return Some(Progress::Refused(format!("{shown} {why}")));
        };
        let how = match constant {
            _ if sent.is_some() && sighting.has_effect => "was sent here, by another process".into(),
            _ if sent.is_some() => "comes from here, in another process".into(),
            Some(constant) => constant,
            None if sighting.is_result => "was computed here".into(),
            None => "first appears here".into(),
        };
        let tick = sighting.followed.tick;
        self.notice = Some(format!("{shown} {how}"));
        self.followed = Some(sighting.followed).filter(|_| sent.is_some());
        Some(Progress::Arrived(tick))
    }
}
