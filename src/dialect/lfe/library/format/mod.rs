//! Formatted text, as Erlang's `io_lib` and LFE's `lfe_io` make it.

mod directive;
mod erlang_layout;
mod erlang_pretty;
mod flat;
mod float;
mod lexical;
mod lfe_pretty;
mod outline;
mod page;

pub(super) use flat::write_lfe;
pub(crate) use lexical::{RESERVED_WORDS, erlang_atom, quote_erlang};
pub(super) use lexical::{is_printable, is_printable_latin1};
pub(super) use lfe_pretty::{is_symbol_list, pretty_lfe};
pub(super) use outline::{Depth, WHOLE};

use crate::machine::Outcome;
use crate::term::Term;

/// Whose notation and rules to follow.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// Without `unicode`, characters above 255 are escaped or refused.
    Erlang {
        unicode: bool,
    },
    Lfe,
}

/// What `io_lib:format` gives.
pub(crate) fn erlang(format: &Term, arguments: &Term) -> Outcome<String> {
    directive::fill(format, arguments, Style::Erlang { unicode: false })
}

/// What `lfe_io:format1` gives.
pub(crate) fn lfe(format: &Term, arguments: &Term) -> Outcome<String> {
    directive::fill(format, arguments, Style::Lfe)
}

/// What `io_lib:write` gives.
pub(crate) fn write_erlang(term: &Term) -> Outcome<String> {
    flat::write(term, WHOLE, Style::Erlang { unicode: true })
}
