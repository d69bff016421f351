//! Finds every error of a program, and for each the slip behind it and the edit that mends it.
//!
//! Origins say which few edits are worth a try. Each is made in a copy of the program, which is then
//! expanded and checked. Only an edit that removes the error and adds none is a fix.

mod candidate;
mod evidence;
mod names;
mod quoting;
mod slips;
mod suspects;
mod symptom;
mod trial;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::words::counted;
use super::{Edit, Finding, explain, rejected};
use crate::machine::Machine;
use crate::sorting::Sorting;
use candidate::Candidate;
use evidence::Evidence;
use suspects::Suspects;
use symptom::{Signature, Symptom, Tally, tally};
use trial::{Progress, Trial, work_of};

const LEAST_WEIGHT: i32 = 25;

/// How many errors are searched for a fix, and how many edits are tried for one.
const MOST_ERRORS: usize = 100;
const MOST_TRIALS: usize = 32;

/// The fuel of all trials together, beyond what expanding the program four times takes.
const FUEL: u64 = 8_000_000;

/// What a trial costs that the machine does not count: finding its files, and checking its result.
const FUEL_OF_A_START: u64 = 20_000;

/// A search that goes a little at a time. Start it once expansion has ended.
pub(crate) struct ErrorSearch {
    symptoms: Vec<Symptom>,
    signatures: Vec<Signature>,
    tally: Tally,
    /// For each error, the one whose fix removes it, which may be itself.
    mended_by: Vec<Option<usize>>,
    fixes: FxHashMap<usize, Candidate>,
    /// The errors that are yet to be looked into, last first.
    waiting: Vec<usize>,
    current: Option<Attempt>,
    suspects: Option<Suspects>,
    /// The errors that each edit tried so far leaves; `None` if it adds one.
    outcomes: FxHashMap<Vec<Edit>, Option<Tally>>,
    fuel: u64,
}

/// The search for one error's fix.
struct Attempt {
    error: usize,
    /// The lightest first. The last is on trial.
    candidates: Vec<Candidate>,
    trial: Option<Trial>,
    /// Those that passed, the heaviest first, each with how many errors it leaves.
    proved: Vec<(Candidate, usize)>,
}

impl ErrorSearch {
    pub(crate) fn new(machine: &Machine) -> ErrorSearch {
        let symptoms = Symptom::all(machine);
        let signatures: Vec<Signature> = symptoms.iter().map(|it| it.signature(machine)).collect();
        let mut waiting: Vec<usize> = (0..symptoms.len()).collect();
        waiting.retain(|index| symptoms[*index].shows_in_a_trial(machine));
        waiting.order_by_key(|index| symptoms[*index].may_follow_from_another());
        waiting.truncate(MOST_ERRORS);
        waiting.reverse();
        ErrorSearch {
            tally: tally(signatures.iter().cloned()),
            mended_by: vec![None; symptoms.len()],
            symptoms,
            signatures,
            fixes: FxHashMap::default(),
            waiting,
            current: None,
            suspects: None,
            outcomes: FxHashMap::default(),
            fuel: FUEL + 4 * work_of(machine),
        }
    }

    pub(crate) fn has_work(&self) -> bool {
        self.current.is_some() || !self.waiting.is_empty()
    }

    /// Does a slice of the work, and says whether there is more.
    pub(crate) fn advance(&mut self, machine: &Machine) -> bool {
        let Some(mut attempt) = self.current.take() else {
            let Some(error) = self.waiting.pop().filter(|_| self.fuel > 0) else { return false };
            self.current = self.mended_by[error].is_none().then(|| self.attempt(machine, error));
            return true;
        };
        match attempt.candidates.last().filter(|next| self.fuel > 0 && attempt.could_gain_from(next)) {
            None => self.conclude(attempt),
            Some(next) => {
                match self.outcomes.get(&next.fix.edits) {
                    Some(outcome) => attempt.judge(outcome.as_ref(), &self.signatures),
                    None => self.go_on_trying(machine, &next.fix.edits, &mut attempt.trial),
                }
                self.current = Some(attempt);
            }
        }
        true
    }

    fn attempt(&mut self, machine: &Machine, error: usize) -> Attempt {
        let (symptoms, mut candidates) = (&self.symptoms, Vec::new());
        let suspects = self.suspects.get_or_insert_with(|| Suspects::new(machine, symptoms));
        for suspect in suspects.of(machine, &symptoms[error]) {
            let evidence = Evidence::new(machine, &symptoms[error], symptoms, &suspect);
            candidates.extend(slips::candidates(&evidence).into_iter().chain(names::candidate(&evidence)));
        }
        candidates.order_by_key(|it| Reverse(it.weight));
        let mut seen = FxHashSet::default();
        candidates.retain(|it| it.weight >= LEAST_WEIGHT && seen.insert(it.fix.edits.clone()));
        candidates.truncate(MOST_TRIALS);
        candidates.reverse();
        Attempt { error, candidates, trial: None, proved: Vec::new() }
    }

    fn go_on_trying(&mut self, machine: &Machine, edits: &[Edit], trial: &mut Option<Trial>) {
        if trial.is_none() {
            *trial = Trial::start(machine, edits, self.symptoms.iter().any(|it| it.is_endless(machine)));
        }
        let Progress::Ended(left) = trial.as_mut().map_or(Progress::Ended(None), Trial::advance) else {
            return;
        };
        self.fuel = self.fuel.saturating_sub(trial.take().map_or(0, |it| it.fuel_spent() + FUEL_OF_A_START));
        let adds_none = |left: &Tally| left.iter().all(|(error, count)| Some(count) <= self.tally.get(error));
        self.outcomes.insert(edits.to_vec(), left.filter(adds_none));
    }

    /// Takes the edit that leaves the fewest errors, and of those the one that the evidence favours.
    fn conclude(&mut self, Attempt { error, mut proved, .. }: Attempt) {
        let rank = |(candidate, left): &(Candidate, usize)| (*left, Reverse(candidate.weight));
        proved.order_by_key(rank);
        let best = match &proved[..] {
            [best, second, ..] if rank(best) == rank(second) => return,
            [(best, _), ..] => best,
            [] => return,
        };
        let Some(Some(left)) = self.outcomes.get(&best.fix.edits) else { return };
        for (mender, signature) in self.mended_by.iter_mut().zip(&self.signatures) {
            *mender = mender.or((!left.contains_key(signature)).then_some(error));
        }
        self.fixes.insert(error, best.clone());
    }

    /// The errors in the order of the source, but those last that may only follow from others. Errors with
    /// one fix, or with one cause and message, are one finding. Each comes with its failure's index in the log.
    /// Before the search has ended, fixes may be missing.
    pub(crate) fn findings(&self, machine: &Machine) -> Vec<(Finding, Option<usize>)> {
        let mut found: Vec<(usize, Finding, usize)> = Vec::new();
        let mut by_cause = FxHashMap::default();
        for (index, symptom) in self.symptoms.iter().enumerate() {
            let mut finding = match (self.mended_by[index], symptom.rejection(), symptom.failure(machine)) {
                (Some(mender), ..) if mender != index => continue,
                (_, Some(rejection), _) => rejected::finding(machine, rejection),
                (.., Some(failure)) => explain(machine, failure),
                _ => continue,
            };
            if let Some(candidate) = self.fixes.get(&index) {
                self.add_fix(&mut finding, index, candidate);
            }
            let key = (finding.cause.filter(|_| symptom.rejection().is_some()), finding.message.clone());
            match by_cause.get(&key).filter(|_| key.0.is_some()) {
                Some(first) => found
                    .get_mut(*first)
                    .into_iter()
                    .for_each(|(.., repeats): &mut (_, _, usize)| *repeats += 1),
                None => {
                    by_cause.insert(key, found.len());
                    found.push((index, finding, 0));
                }
            }
        }
        let is_secondary =
            |index: usize, it: &Finding| it.fix.is_none() && self.symptoms[index].may_follow_from_another();
        found.order_by_key(|(index, finding, _)| (is_secondary(*index, finding), finding.place));
        let finish = |(index, mut finding, repeats): (usize, Finding, usize)| {
            finding.notes.extend(
                (repeats > 0).then(|| format!("the same text causes {}", counted(repeats, "more error"))),
            );
            (finding, self.symptoms[index].rejection().is_none().then_some(index))
        };
        found.into_iter().map(finish).collect()
    }

    fn add_fix(&self, finding: &mut Finding, index: usize, candidate: &Candidate) {
        let guessed = finding.cause.filter(|_| finding.endless.is_none());
        finding.related.retain(|it| Some(it.place) != guessed);
        finding.blame(Some(candidate.cause), &candidate.reason);
        finding.notes.retain(|note| *note != candidate.reason);
        finding.notes.extend((finding.cause == finding.place).then(|| candidate.reason.clone()));
        finding.fix = Some(candidate.fix.clone());
        finding.hint = finding.hint.take().filter(|_| finding.endless.is_some());
        let followers =
            (0..self.symptoms.len()).filter(|it| *it != index && self.mended_by[*it] == Some(index));
        let names = followers.clone().filter_map(|it| self.symptoms[it].rejection()).flat_map(|it| &it.names);
        names.take(MOST_ERRORS).for_each(|name| finding.name(name));
        let count = followers.count();
        finding
            .notes
            .extend((count > 0).then(|| format!("the fix also removes {}", counted(count, "other error"))));
    }
}

impl Attempt {
    /// Once an edit leaves no error at all, only one of the same weight could rival it.
    fn could_gain_from(&self, next: &Candidate) -> bool {
        !self.proved.iter().any(|(candidate, left)| *left == 0 && candidate.weight > next.weight)
    }

    fn judge(&mut self, left: Option<&Tally>, signatures: &[Signature]) {
        let left = left.filter(|left| !left.contains_key(&signatures[self.error]));
        self.proved.extend(self.candidates.pop().zip(left.map(|left| left.values().sum())));
    }
}
