//! The small pieces that messages are made of.

use crate::machine::Machine;
use crate::sorting::Sorting;
use crate::syntax::show_within;
use crate::term::{Symbol, Term};

/// The most characters of a term in a sentence.
pub(super) const TERM_WIDTH: usize = 60;

/// A term as it stands in a sentence.
pub(super) fn shown(machine: &Machine, term: &Term) -> String {
    show_within(term, machine.dialect().notation(), TERM_WIDTH)
}

/// A number with its thousands set apart.
pub(crate) fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    let comma = |index: usize| (index > 0 && (digits.len() - index).is_multiple_of(3)).then_some(',');
    digits.char_indices().flat_map(|(index, digit)| comma(index).into_iter().chain([digit])).collect()
}

/// `1 node`, `2 nodes`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// The names in backquotes, as in "`a`, `b` and `c`". Past a few, the rest are counted.
pub(super) fn listed(names: &[impl AsRef<str>]) -> String {
    const MOST: usize = 6;
    let mut items: Vec<String> = names.iter().take(MOST).map(|name| format!("`{}`", name.as_ref())).collect();
    if names.len() > MOST {
        items.push(format!("{} more", names.len() - MOST));
    }
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// A function's name as a call of it is written.
pub(super) fn bare_name<'a>(machine: &Machine, name: &'a str) -> &'a str {
    machine.dialect().spellings(name).pop().unwrap_or(name)
}

/// Whether a name says which module it is from.
pub(super) fn is_qualified(machine: &Machine, name: Symbol) -> bool {
    machine.dialect().spellings(&name.name()).len() > 1
}

/// The names that `wrong` may be a misspelling of: the nearest, if they are near enough.
pub(super) fn nearest(wrong: &str, known: impl IntoIterator<Item = String>) -> Vec<String> {
    const LONGEST: usize = 80;
    let most = match wrong.chars().count() {
        _ if wrong.ends_with(',') => 1,
        3..=6 => 1,
        7..=LONGEST => 2,
        _ => return Vec::new(),
    };
    let folded = |name: &str| name.to_lowercase().replace('_', "-");
    let others = known.into_iter().filter(|name| name != wrong && name.len().abs_diff(wrong.len()) <= most);
    let mut near: Vec<(usize, String)> =
        others.map(|name| (strsim::osa_distance(&folded(wrong), &folded(&name)), name)).collect();
    near.retain(|(distance, _)| *distance <= most);
    near.order();
    near.dedup();
    let least = near.first().map(|(distance, _)| *distance);
    near.into_iter().filter(|(distance, _)| Some(*distance) == least).map(|(_, name)| name).collect()
}
