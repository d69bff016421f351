//! The options of `re`'s functions.

use crate::dialect::erlang::values::arguments::OrRaise;
use crate::dialect::erlang::values::chardata;
use crate::machine::{Fault, Outcome};
use crate::term::Term;

/// The options of a call, followed by those that its pattern was compiled with.
pub(super) struct Options(pub(super) Vec<Term>);

const KNOWN: &str = "anchored capture caseless dollar_endonly dotall extended global group multiline \
    no_start_optimize notempty offset parts return trim ucp ungreedy unicode";

impl Options {
    pub(super) fn new(options: Vec<Term>) -> Outcome<Options> {
        for option in &options {
            let name =
                &*option.as_tuple().and_then(<[Term]>::first).unwrap_or(option).as_name().or_badarg()?;
            if !KNOWN.split_whitespace().any(|known| known == name) {
                return Err(Fault::fatal(format!("macrowalk's `re` has no option `{name}`")));
            }
        }
        Ok(Options(options))
    }

    pub(super) fn has(&self, flag: &str) -> bool {
        self.0.iter().any(|option| option.is(flag))
    }

    /// What follows `name` in its tuple.
    pub(super) fn values(&self, name: &str) -> &[Term] {
        let tuples = self.0.iter().filter_map(|option| option.as_tuple()?.split_first());
        tuples.filter(|(key, _)| key.is(name)).map(|(_, values)| values).next().unwrap_or_default()
    }

    /// Without `unicode`, each byte is a character.
    pub(super) fn text(&self, data: &Term) -> Outcome<String> {
        if self.has("unicode") { chardata::text(data) } else { chardata::latin1_text(data) }
    }
}
