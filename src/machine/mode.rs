//! The kinds of place where a form can stand.

/// What a form is in its place. The walk itself knows only `Keep`; for every other kind, a dialect that
/// has it says what becomes of a list there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// A name or a constant, which is never expanded.
    Keep,
    Expression,
    /// A list that is no call: its first item is an expression like the others.
    Expressions,
    TopLevel,
    /// A top-level form that runs during expansion.
    CompileTime,

    /// A definition or an expression in a body.
    Body,
    /// The same, when the body is walked again for the definitions that were postponed.
    Late,
    /// One of those, whose turn has come.
    Postponed,
    /// A form of a body that ends at the first match to fail.
    Attempt,
    /// A part of a form that starts with a keyword of its own, such as a handler.
    Section,

    Parameters,
    /// A parameter with its default.
    Optional,
    Pattern,
    Patterns,
    Guard,
    Clause,
    FunctionClause,
    FunctionClauses,
    CondClause,
    /// The test of such a clause.
    Condition,
    /// A generator or a filter of a comprehension.
    Qualifier,
    Qualifiers,

    Binding,
    Bindings,
    LocalFunctions,
    MacroBinding,
    MacroBindings,
    /// Where a macro's rules stand, or an expression that gives its transformer.
    Transformer,

    Record,
    Fields,
    Metadatum,
    Metadata,
}
