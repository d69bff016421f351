//! The small pieces that messages are made of.

use crate::machine::Machine;
use crate::syntax::show_within;
use crate::term::Term;

/// The most characters of a term in a sentence.
pub(super) const TERM_WIDTH: usize = 60;

/// A term as it stands in a sentence.
pub(super) fn shown(machine: &Machine, term: &Term) -> String {
    show_within(term, machine.dialect().notation(), TERM_WIDTH)
}

/// A number with its thousands set apart.
pub(super) fn grouped(number: impl ToString) -> String {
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
