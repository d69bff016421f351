//! Which warnings are reported: each once, in the user's own text, unless a comment says it is meant.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Trap;
use crate::analysis::places::is_users;
use crate::machine::Machine;
use crate::term::{Pos, SourceFile, Sources};

const DIRECTIVE: &str = "macrowalk:";

#[derive(Default)]
pub(super) struct Filter {
    reported: FxHashSet<(&'static str, Option<Pos>, Vec<String>)>,
    /// By a file's first place and a code: the ends of the allowed stretches by their starts. None overlap.
    allowed: FxHashMap<(Pos, &'static str), BTreeMap<usize, usize>>,
}

impl Filter {
    pub(super) fn admits(&mut self, machine: &Machine, Trap { finding, definition }: &Trap) -> bool {
        let mut places = finding.place.iter().chain(definition);
        finding.place.is_none_or(|place| is_users(machine, place))
            && self.reported.insert((finding.code, finding.place, finding.names.clone()))
            && !places.any(|place| self.allows(machine.context().sources(), *place, finding.code))
    }

    fn allows(&mut self, sources: &Sources, place: Pos, code: &'static str) -> bool {
        let Some(file) = sources.file_of(place) else { return false };
        let stretches =
            self.allowed.entry((file.pos(0), code)).or_insert_with(|| allowed_stretches(&file, code));
        let offset = file.offset(place);
        stretches.range(..=offset).next_back().is_some_and(|(_, end)| offset < *end)
    }
}

/// A comment after code covers its line. One on a line of its own covers the next line of code, and
/// the whole form that starts there.
fn allowed_stretches(file: &SourceFile, code: &str) -> BTreeMap<usize, usize> {
    let mut stretches = BTreeMap::new();
    let (mut is_announced, mut covered) = (false, 0);
    for Range { start, end } in (1..=file.line_count()).map(|line| file.line_span(line)) {
        let line = file.text().get(start..end).unwrap_or_default();
        let (text, is_allowing) = (line.trim_start(), allowed_codes(line).any(|allowed| allowed == code));
        if text.is_empty() || text.starts_with(';') {
            is_announced |= is_allowing;
            continue;
        }
        let reach = match std::mem::take(&mut is_announced) {
            true => file.span(file.pos(end - text.len())).end.max(end),
            false if is_allowing => end,
            false => continue,
        };
        if reach > covered {
            stretches.insert(start.max(covered), reach);
            covered = reach;
        }
    }
    stretches
}

fn allowed_codes(line: &str) -> impl Iterator<Item = &str> {
    let directive = line.rsplit_once(DIRECTIVE).filter(|(before, _)| before.contains(';'));
    let codes = directive.and_then(|(_, rest)| rest.trim_start().strip_prefix("allow"));
    codes.unwrap_or_default().split(|c: char| !c.is_alphanumeric() && c != '-')
}
