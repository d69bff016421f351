//! Formatted text, as Erlang's `io_lib` and LFE's `lfe_io` make it.

mod directive;
mod erlang_pretty;
mod flat;
mod float;
mod lexical;
mod lfe_pretty;
mod outline;

pub(super) use flat::write_lfe;
pub(super) use lexical::{erlang_atom, is_printable, is_printable_latin1, quote_erlang};
pub(super) use lfe_pretty::{is_symbol_list, pretty_lfe};
pub(super) use outline::{Depth, WHOLE};

use crate::machine::{Fault, Outcome};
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

/// Breaking lines recurses over the term. Text nested deeper than this would be mostly indentation.
const DEEPEST_LAYOUT: usize = 600;

fn check_nesting(level: usize) -> Outcome<()> {
    if level > DEEPEST_LAYOUT {
        let advice = "`~w` prints it on one line";
        return Err(Fault::fatal(format!(
            "cannot lay out a term over {DEEPEST_LAYOUT} levels deep; {advice}"
        )));
    }
    Ok(())
}
