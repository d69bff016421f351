//! The kinds of place that a form has for its items.

use crate::machine::{Mode, Plan};

macro_rules! parts {
    ($($(#[$doc:meta])* $name:ident,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Part { $($(#[$doc])* $name),+ }

        const ALL: &[Part] = &[$(Part::$name),+];
    };
}

parts! {
    // These two are the machine's `Mode::EXPRESSION` and `Mode::KEEP`.
    Expression,
    /// A name or a constant, which is never expanded.
    Data,
    Guard,
    Pattern,
    Patterns,
    /// The variables of a `lambda`.
    Parameters,
    /// A list that is no call: its first item is an expression like the others.
    Expressions,
    TopLevel,
    /// A form inside `eval-when-compile`.
    CompileTime,
    Clause,
    FunctionClause,
    FunctionClauses,
    Bindings,
    LocalFunctions,
    CondClause,
    /// The test of a `cond` clause.
    Condition,
    Qualifier,
    Qualifiers,
    MaybeStep,
    TrySection,
    Record,
    Fields,
    Metadatum,
    Metadata,
}

/// The plan for a list whose items are these parts. The last goes for all that follow.
macro_rules! items {
    ($($part:ident)+) => {
        $crate::machine::Plan::new(const { &[$(Part::$part.mode()),+] })
    };
}

impl Part {
    pub(crate) const fn mode(self) -> Mode {
        Mode(self as u8)
    }

    pub(crate) fn of(mode: Mode) -> Part {
        ALL.get(usize::from(mode.0)).copied().unwrap_or(Part::Data)
    }

    /// The items of a part that is a list of the same shape whatever it starts with.
    pub(crate) fn items(self) -> Option<Plan> {
        Some(match self {
            Part::Expressions => items![Expression],
            Part::Patterns => items![Pattern],
            Part::Clause => items![Pattern Expression].binding(),
            Part::FunctionClause => items![Patterns Expression].binding(),
            Part::FunctionClauses => items![FunctionClause],
            Part::Bindings | Part::LocalFunctions | Part::Fields => items![Expressions],
            Part::CondClause => items![Condition Expression].binding(),
            Part::Qualifiers => items![Qualifier].binding(),
            Part::Metadata => items![Metadatum],
            Part::Record => items![Data Fields Data],
            _ => return None,
        })
    }

    /// Whether a call can stand here.
    pub(crate) fn is_code(self) -> bool {
        use Part::*;
        matches!(self, Expression | Guard | Pattern | Condition | Qualifier | MaybeStep)
    }

    /// Whether it may bind variables for the items after it.
    pub(crate) fn binds(self) -> bool {
        use Part::*;
        matches!(
            self,
            Pattern | Patterns | Parameters | Bindings | Condition | Qualifier | Qualifiers | MaybeStep
        )
    }
}
