//! Clauses and their patterns: the one way in which any dialect binds variables.

use std::rc::Rc;

use smallvec::SmallVec;

use super::env::Draft;
use super::{Args, Arity, Code, Env, Fault, Machine, Names, Outcome, Storage};
use crate::term::Term;

/// One test of a pattern. It takes the next value, and may queue that value's parts.
pub(crate) enum Test {
    Any,
    /// Binds the next slot.
    Bind,
    /// The value equals what this slot was bound to.
    Same(usize),
    Equals(Term),
    /// Queues the car and the cdr.
    Pair,
    /// Queues the items of a list of this length.
    List(usize),
    Tuple(usize),
    /// Queues the value twice.
    Both,
    Custom(Box<dyn Matcher>),
}

/// A dialect's own kind of pattern.
pub(crate) trait Matcher {
    /// Pushes what it binds onto `slots`. `env` is the environment around the clause.
    fn matches(&self, machine: &Machine, value: &Term, env: &Env, slots: &mut Args) -> bool;
}

/// Tests in prefix order, each with the pattern as written.
#[derive(Default)]
pub(crate) struct Pattern {
    pub(crate) tests: Vec<(Test, Term)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MissKind {
    /// The pattern has another shape or value.
    Shape,
    /// The pattern wants a list of this many items.
    Length(Arity),
    /// The guard, which is in `Miss::pattern`, did not hold.
    Guard,
}

/// Why a clause was not chosen: the innermost part of its pattern that failed, and on what.
#[derive(Clone)]
pub(crate) struct Miss {
    pub(crate) kind: MissKind,
    pub(crate) pattern: Term,
    pub(crate) value: Term,
    /// Which of the matched values `value` is part of.
    pub(crate) argument: usize,
}

impl Pattern {
    /// Matches the values in order. A failure gives the test, its value and the argument's index.
    #[inline]
    pub(crate) fn run<'a>(
        &self,
        machine: &Machine,
        values: &'a [Term],
        env: &Env,
        slots: &mut Args,
    ) -> Result<(), (usize, &'a Term, usize)> {
        let mut queued: SmallVec<[&Term; 8]> = SmallVec::new();
        let mut taken = 0;
        for (index, (test, _)) in self.tests.iter().enumerate() {
            let Some(value) = queued.pop().or_else(|| values.get(taken).inspect(|_| taken += 1)) else {
                break;
            };
            let holds = match test {
                Test::Any => true,
                Test::Bind => {
                    slots.push(value.clone());
                    true
                }
                Test::Same(slot) => slots.get(*slot) == Some(value),
                Test::Equals(constant) => constant == value,
                Test::Pair => value.split().map(|(car, cdr)| (queued.push(cdr), queued.push(car))).is_some(),
                Test::List(length) => {
                    let (start, mut items) = (queued.len(), value.items());
                    queued.extend(items.by_ref().take(*length));
                    queued[start..].reverse();
                    queued.len() - start == *length && items.rest().is_nil()
                }
                Test::Tuple(length) => {
                    let items = value.as_tuple().filter(|items| items.len() == *length);
                    items.map(|items| queued.extend(items.iter().rev())).is_some()
                }
                Test::Both => {
                    queued.extend([value, value]);
                    true
                }
                Test::Custom(matcher) => matcher.matches(machine, value, env, slots),
            };
            if !holds {
                return Err((index, value, taken - 1));
            }
        }
        Ok(())
    }
}

pub(crate) struct Clause {
    /// The whole clause, as written.
    pub(crate) form: Term,
    /// With no upper bound, the values past `least` are matched as one list.
    pub(crate) arity: Arity,
    /// `None` binds each value to the next slot.
    pub(crate) pattern: Option<Pattern>,
    pub(crate) names: Rc<Names>,
    /// Each must give `true`. A guard makes no steps, and an exception in it is a `false`.
    pub(crate) guards: Vec<Code>,
    pub(crate) body: Code,
}

/// What happens when no clause matches.
pub(crate) enum Otherwise {
    Raise(fn(&Clauses, &[Term], &[Miss]) -> Fault),
    /// Evaluated in the environment around the clauses.
    Eval(Code),
}

pub(crate) struct Clauses {
    pub(crate) list: Vec<Clause>,
    pub(crate) otherwise: Otherwise,
}

impl Clause {
    /// A clause that binds its values to `names` without looking at them.
    pub(crate) fn plain(form: Term, arity: Arity, names: Rc<Names>, body: Code) -> Clause {
        Clause { form, arity, pattern: None, names, guards: Vec::new(), body }
    }

    /// Whether it matches, if one look tells: a constant differs, or it binds all the values or none.
    #[inline(always)]
    fn matches_at_sight(&self, values: &[Term]) -> Option<bool> {
        if self.arity != Arity::exactly(values.len()) {
            return (!self.arity.accepts(values.len())).then_some(false);
        }
        let tests = self.pattern.as_ref().map_or(&[][..], |pattern| &pattern.tests);
        for (index, (test, _)) in tests.iter().enumerate() {
            match test {
                Test::Equals(constant) if constant != values.get(index)? => return Some(false),
                Test::Bind | Test::Equals(_) | Test::Any => {}
                _ => return None,
            }
        }
        let slots = self.names.slots().len();
        ((slots == values.len() || slots == 0) && self.guards.is_empty() && !self.names.has_cells())
            .then_some(true)
    }

    /// Takes `values` only if it matches.
    #[inline(never)]
    fn bind(
        &self,
        machine: &Machine,
        values: &mut Args,
        env: &Env,
        misses: &mut Option<&mut Vec<Miss>>,
    ) -> Outcome<Option<Env>> {
        let mut missed = |kind, pattern: &Term, value: &dyn Fn() -> Term, argument| {
            if let Some(misses) = misses {
                misses.push(Miss { kind, pattern: pattern.clone(), value: value(), argument });
            }
            Ok(None)
        };
        if !self.arity.accepts(values.len()) {
            return missed(
                MissKind::Length(self.arity),
                &self.form,
                &|| Term::list(values.iter().cloned()),
                0,
            );
        }
        let mut slots = Args::new();
        match &self.pattern {
            None if self.guards.is_empty() => slots = std::mem::take(values),
            None => slots = values.clone(),
            Some(pattern) => {
                if let Err((test, value, argument)) = pattern.run(machine, values, env, &mut slots) {
                    let (test, written) = &pattern.tests[test];
                    let kind = match test {
                        Test::List(length) if value.is_pair() || value.is_nil() => {
                            MissKind::Length(Arity::exactly(*length))
                        }
                        Test::Equals(Term::Nil(..)) if value.is_pair() => MissKind::Length(Arity::exactly(0)),
                        Test::Pair if value.is_nil() => MissKind::Length(Arity::at_least(1)),
                        _ => MissKind::Shape,
                    };
                    return missed(kind, written, &|| value.clone(), argument);
                }
            }
        }
        if self.arity.most == usize::MAX || self.names.has_cells() {
            self.gather(machine, &mut slots);
        }
        let inner = env.extend(&self.names, slots);
        for guard in &self.guards {
            match machine.evaluate_harmless(guard, &inner) {
                Ok(value) if value == Term::truth(true) => {}
                Err(fault) if fault.exception().is_none() => return Err(fault),
                _ => {
                    return missed(
                        MissKind::Guard,
                        &guard.site.form,
                        &|| values.first().cloned().unwrap_or_default(),
                        0,
                    );
                }
            }
        }
        Ok(Some(inner))
    }

    /// Collects a rest parameter and puts assigned variables into cells.
    fn gather(&self, machine: &Machine, slots: &mut Args) {
        if self.arity.most == usize::MAX {
            let rest = Term::list(slots.drain(self.arity.least..));
            slots.push(rest);
        }
        for ((_, storage), slot) in self.names.slots().iter().zip(slots) {
            if *storage == Storage::Cell {
                *slot = machine.new_cell(Some(std::mem::take(slot)));
            }
        }
    }
}

impl Clauses {
    /// The first clause that matches, and the environment of its body. `values` may be taken then.
    /// `misses` collects why each clause before it did not.
    #[inline]
    pub(crate) fn select(
        &self,
        machine: &Machine,
        values: &mut Args,
        env: &Env,
        mut misses: Option<&mut Vec<Miss>>,
    ) -> Outcome<Option<(usize, Env)>> {
        for (index, clause) in self.list.iter().enumerate() {
            if let Some(inner) = clause.bind(machine, values, env, &mut misses)? {
                return Ok(Some((index, inner)));
            }
        }
        Ok(None)
    }

    /// The same for values that stand in a frame on `env` already. It gives them back if it chooses none.
    #[inline(always)]
    pub(super) fn select_into(
        &self,
        machine: &Machine,
        mut frame: Draft,
        env: &Env,
    ) -> Result<(usize, Env), Args> {
        let values = frame.values();
        for (index, clause) in self.list.iter().enumerate() {
            match clause.matches_at_sight(values) {
                Some(true) if clause.names.slots().is_empty() => return Ok((index, env.clone())),
                Some(true) => return Ok((index, frame.named(&clause.names))),
                Some(false) => {}
                None => match clause.bind(machine, values, env, &mut None) {
                    Ok(Some(inner)) => return Ok((index, inner)),
                    Ok(None) => {}
                    Err(_) => break,
                },
            }
        }
        Err(std::mem::take(values))
    }
}
