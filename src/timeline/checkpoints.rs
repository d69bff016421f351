//! Copies of the machine to replay from: evenly spread over the run, and denser near the cursor.

use super::revision::Progress;
use crate::machine::{Log, Machine};

/// How many are kept over the whole run. At this count every other one goes.
const SPREAD: usize = 256;

/// The same while they take next to no memory, which keeps a step back quick in a very long run.
const DENSE_SPREAD: usize = 2048;

/// How many stay however much memory they hold.
const LEAST_SPREAD: usize = 4;

/// How many are kept near the ticks last visited.
const NEAR: usize = 48;

/// The mebibytes that a run may grow by before checkpoints give way.
const ROOM: usize = 64;
const LITTLE_ROOM: usize = 4;

/// A replay shorter than this leaves none behind on its way.
const SHORT_REPLAY: u64 = 1024;

pub(super) struct Checkpoints {
    /// In order, starting with the machine at tick 0. Each stands somewhere after its tick's event.
    spread: Vec<(Machine, Option<Progress>)>,
    /// Slices between two of `spread`, and since the last.
    interval: u64,
    waited: u64,
    most: usize,
    are_dispensable: bool,
    /// The mebibytes that are put down to the recorded steps.
    needed: usize,
    /// Each is stopped exactly at its tick.
    near: Vec<Machine>,
}

impl Checkpoints {
    pub(super) fn new(start: &mut Machine) -> Checkpoints {
        Checkpoints {
            spread: vec![(start.checkpoint(), None)],
            interval: 1,
            waited: 0,
            most: SPREAD,
            are_dispensable: false,
            needed: 0,
            near: Vec::new(),
        }
    }

    /// Called after each slice of the recording.
    pub(super) fn offer(&mut self, recorder: &mut Machine, reach: usize) {
        self.waited += 1;
        if self.waited >= self.interval {
            self.waited = 0;
            self.spread.push((recorder.checkpoint(), Progress::of(recorder, reach)));
            if self.spread.len() > self.most {
                self.thin();
            }
        }
    }

    fn thin(&mut self) {
        let mut keep = false;
        self.spread.retain(|_| {
            keep = !keep;
            keep
        });
        self.interval = self.interval.saturating_mul(2);
    }

    /// Checkpoints hold data that the program has dropped, so fewer are kept the more it has grown
    /// since it last recorded a new step. `used` and `limit` are mebibytes.
    pub(super) fn fit(&mut self, used: usize, limit: usize, is_expanding: bool) {
        if is_expanding {
            self.needed = used.min(limit / 4);
        }
        let grown = used.saturating_sub(self.needed);
        if self.are_dispensable && grown > LITTLE_ROOM {
            self.spread.truncate(1);
            self.interval = u64::MAX;
        }
        self.most = match (grown / ROOM + 1).ilog2() {
            0 if used <= limit / 2 && grown < ROOM / 2 => DENSE_SPREAD,
            0 if used <= limit / 2 => SPREAD,
            doublings @ 1..=2 if used <= limit / 2 => SPREAD >> (2 * doublings),
            _ => LEAST_SPREAD,
        };
        while self.spread.len() > self.most {
            self.thin();
        }
    }

    pub(super) fn replay_to(&mut self, tick: u64) -> Machine {
        let index = self.spread.partition_point(|(machine, _)| machine.tick() < tick).saturating_sub(1);
        let (spread, _) = &mut self.spread[index];
        let near = self
            .near
            .iter_mut()
            .filter(|it| it.tick() <= tick && it.tick() > spread.tick())
            .max_by_key(|it| it.tick());
        let mut machine = near.unwrap_or(spread).checkpoint();
        // Stopping at every halfway point makes the steps back from here cheap.
        while machine.tick() < tick {
            let (from, distance) = (machine.tick(), tick - machine.tick());
            machine.run(if distance > SHORT_REPLAY { from + distance / 2 } else { tick }, u64::MAX);
            if machine.tick() == from {
                break;
            }
            if distance > SHORT_REPLAY / 16 {
                self.keep_near(machine.checkpoint(), tick);
            }
        }
        machine
    }

    /// The index of the last one that recording can go on from, and that `is_fit`.
    pub(super) fn latest(&self, is_fit: impl Fn(&Progress) -> bool) -> Option<(usize, Progress)> {
        let mut latest_first = self.spread.iter().enumerate().rev();
        latest_first.find_map(|(index, (_, progress))| Some((index, progress.filter(&is_fit)?)))
    }

    /// Gives a recorder that stands at a checkpoint, and takes out all that may be later.
    pub(super) fn rewind(&mut self, index: usize, log: Log) -> (Machine, Vec<Machine>) {
        let later =
            self.spread.drain(index + 1..).map(|(machine, _)| machine).chain(self.near.drain(..)).collect();
        self.waited = 0;
        (self.spread[index].0.recorder(log), later)
    }

    /// Lets all but the first go for good once the run has grown by `LITTLE_ROOM`.
    pub(super) fn make_dispensable(&mut self) {
        self.are_dispensable = true;
    }

    fn keep_near(&mut self, machine: Machine, cursor: u64) {
        self.near.push(machine);
        if self.near.len() > NEAR {
            // What lies ahead of the cursor is of least use for going back.
            let uselessness = |it: &Machine| (it.tick() > cursor, it.tick().abs_diff(cursor));
            if let Some(worst) = (0..self.near.len()).max_by_key(|index| uselessness(&self.near[*index])) {
                self.near.swap_remove(worst);
            }
        }
    }
}
