//! Matching maps and bitstrings.

use std::rc::Rc;

use crate::dialect::erlang::values::bits::{self, Spec};
use crate::machine::{Args, Code, Env, Machine, Matcher, Names, Pattern};
use crate::term::Term;

fn matches(pattern: &Pattern, machine: &Machine, value: &Term, env: &Env, slots: &mut Args) -> bool {
    pattern.run(machine, std::slice::from_ref(value), env, slots).is_ok()
}

/// Each key, and the pattern for its value.
pub(crate) struct MapPattern(pub(crate) Vec<(Code, Pattern)>);

impl Matcher for MapPattern {
    fn matches(&self, machine: &Machine, value: &Term, env: &Env, slots: &mut Args) -> bool {
        let Some(map) = value.as_map() else { return false };
        self.0.iter().all(|(key, pattern)| {
            let found = machine.evaluate_harmless(key, env).ok().and_then(|key| map.get(&key));
            found.is_some_and(|value| matches(pattern, machine, value, env, slots))
        })
    }
}

pub(crate) struct SegmentPattern {
    pub(crate) pattern: Pattern,
    /// A size may use the variables that the pattern has bound so far.
    pub(crate) size: Option<(Code, Rc<Names>)>,
    pub(crate) spec: Spec,
}

pub(crate) struct BinaryPattern(pub(crate) Vec<SegmentPattern>);

impl Matcher for BinaryPattern {
    fn matches(&self, machine: &Machine, value: &Term, env: &Env, slots: &mut Args) -> bool {
        let Some(bits) = value.as_bits() else { return false };
        let mut offset = 0;
        let all_match = self.0.iter().all(|segment| {
            let size = segment
                .size
                .as_ref()
                .map(|(size, so_far)| machine.evaluate_harmless(size, &env.extend(so_far, slots.clone())));
            let taken = size
                .transpose()
                .ok()
                .and_then(|size| bits::take(bits, &mut offset, size.as_ref(), &segment.spec));
            taken.is_some_and(|value| matches(&segment.pattern, machine, &value, env, slots))
        });
        all_match && offset == bits.bit_length()
    }
}
