//! Parameter lists.

use super::errors::expected;
use crate::machine::{Fault, Outcome};
use crate::term::Term;

/// Each default that a call needs copies the frame, so the time grows with the square of this.
const MOST_OPTIONAL: usize = 1000;

/// The required parameters, then the optional ones, then the one after `...`.
#[derive(Default)]
pub(super) struct Parameters {
    pub(super) names: Vec<Term>,
    pub(super) required: usize,
    pub(super) defaults: Vec<Term>,
    pub(super) has_rest: bool,
}

impl Parameters {
    pub(super) fn of(list: &Term) -> Outcome<Parameters> {
        let wrong = |what, part: &Term| expected(what, part).at(part.origin().written_at());
        list.length().ok_or_else(|| wrong("a parameter list", list))?;
        let mut parameters = Parameters::default();
        let mut items = list.items();
        while let Some(item) = items.next() {
            let name = if item.is("...") {
                parameters.has_rest = true;
                let last = items.next().filter(|_| items.rest().is_nil());
                last.ok_or_else(|| wrong("one name after `...`", list))?
            } else if let Some([name, default]) = item.exactly() {
                parameters.defaults.push(default.clone());
                name
            } else if parameters.defaults.is_empty() {
                parameters.required += 1;
                item
            } else {
                return Err(wrong("(name default) after an optional parameter", item));
            };
            name.as_symbol().ok_or_else(|| wrong("a parameter's name", name))?;
            parameters.names.push(name.clone());
        }
        if parameters.defaults.len() > MOST_OPTIONAL {
            return Err(Fault::limit(format!(
                "a function has more than {MOST_OPTIONAL} optional parameters"
            )));
        }
        Ok(parameters)
    }
}
