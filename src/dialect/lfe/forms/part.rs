//! What LFE does in each kind of place that a form has for its items.

use crate::machine::{Mode, Plan};

/// The plan for a list whose items are these parts. The last goes for all that follow.
macro_rules! items {
    ($($part:ident)+) => {
        $crate::machine::Plan::new(&[$($crate::machine::Mode::$part),+])
    };
}

/// The items of a part that is a list of the same shape whatever it starts with.
pub(crate) fn items_of(part: Mode) -> Option<Plan> {
    Some(match part {
        Mode::Expressions => items![Expression],
        Mode::Patterns => items![Pattern],
        Mode::Clause => items![Pattern Expression].binding(),
        Mode::FunctionClause => items![Patterns Expression].binding(),
        Mode::FunctionClauses => items![FunctionClause],
        Mode::Bindings | Mode::LocalFunctions | Mode::Fields => items![Expressions],
        Mode::CondClause => items![Condition Expression].binding(),
        Mode::Qualifiers => items![Qualifier].binding(),
        Mode::Metadata => items![Metadatum],
        Mode::Record => items![Keep Fields Keep],
        _ => return None,
    })
}

/// Whether a call can stand here.
pub(crate) fn is_code(part: Mode) -> bool {
    use Mode::*;
    matches!(part, Expression | Guard | Pattern | Condition | Qualifier | Attempt)
}

/// Whether it may bind variables for the items after it.
pub(crate) fn binds(part: Mode) -> bool {
    use Mode::*;
    matches!(part, Pattern | Patterns | Parameters | Bindings | Condition | Qualifier | Qualifiers | Attempt)
}
