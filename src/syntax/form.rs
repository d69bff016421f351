//! Rules of indentation, as data. A dialect picks or builds one for each of its forms.

/// How a list is laid out. Items count from 0, the operator included.
#[derive(Clone, Copy)]
pub(crate) struct Form {
    pub(crate) operator: Operator,
    pub(crate) indent: Indent,
    /// What each item is; the last entry stands for all further items.
    pub(crate) roles: &'static [Role],
    /// The item from which keys and values alternate.
    pub(crate) pairs_from: Option<usize>,
    /// Whether short atoms that follow one another share a line.
    pub(crate) fills: bool,
    /// With more items than this, not counting guards and suffixes, it is never on one line.
    pub(crate) max_flat_items: usize,
    /// Nor when it is wider than this, however much room there is.
    pub(crate) max_flat_width: usize,
    /// Whether it stays on the line of the pattern before it.
    pub(crate) is_guard: bool,
}

/// What the first item is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    None,
    Function,
    Keyword,
}

/// Where the items go when they do not fit on one line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Indent {
    UnderFirst,
    /// Under the second item if there is room, or else all below the first.
    UnderSecond,
    /// This many items on the first line, and the rest two columns in.
    Body(usize),
}

#[derive(Clone, Copy)]
pub(crate) enum Role {
    /// An expression or a pattern, whose own operator decides.
    Code,
    /// A list that is no call.
    List(&'static Form),
}

impl Form {
    /// `(function argument...)`
    pub(crate) const CALL: Form = Form {
        operator: Operator::Function,
        indent: Indent::UnderSecond,
        roles: &[Role::Code],
        pairs_from: None,
        fills: true,
        max_flat_items: usize::MAX,
        max_flat_width: 72,
        is_guard: false,
    };

    /// Parameters, or data.
    pub(crate) const ITEMS: Form =
        Form { operator: Operator::None, indent: Indent::UnderFirst, ..Form::CALL };

    /// A special form that looks like a call.
    pub(crate) const KEYWORD: Form = Form { operator: Operator::Keyword, ..Form::CALL };

    pub(crate) const IF: Form = Form { fills: false, max_flat_width: 50, ..Form::KEYWORD };

    /// `(pattern body...)` or `(test body...)`
    pub(crate) const CLAUSE: Form =
        Form { fills: false, max_flat_items: 2, max_flat_width: 60, ..Form::ITEMS };

    /// `(cond clause...)`
    pub(crate) const COND: Form =
        Form { roles: &[Role::Code, Role::CLAUSE], fills: false, max_flat_items: 2, ..Form::KEYWORD };

    /// `(name value)`
    pub(crate) const BINDING: Form = Form { indent: Indent::UnderSecond, ..Form::ITEMS };

    /// `(keyword body...)`
    pub(crate) const BLOCK: Form = Form::body(1, &[Role::Code]);

    /// `(keyword subject body...)`
    pub(crate) const BLOCK_ON: Form = Form::body(2, &[Role::Code]);

    /// `(lambda parameters body...)`
    pub(crate) const LAMBDA: Form = Form::body(2, &[Role::Code, Role::ITEMS, Role::Code]);

    /// `(let bindings body...)`
    pub(crate) const LET: Form = Form::body(2, &[Role::Code, Role::BINDINGS, Role::Code]).broken();

    /// `(define name parameters body...)`
    pub(crate) const FUNCTION: Form =
        Form::body(3, &[Role::Code, Role::Code, Role::ITEMS, Role::Code]).broken();

    /// `(name parameters body...)`
    pub(crate) const LOCAL_FUNCTION: Form = Form { operator: Operator::Function, ..Form::LAMBDA };

    /// A special form with `header` items on its first line. A body of one item may share that line.
    pub(crate) const fn body(header: usize, roles: &'static [Role]) -> Form {
        let indent = Indent::Body(header);
        Form { indent, roles, fills: false, max_flat_items: header + 1, max_flat_width: 60, ..Form::KEYWORD }
    }

    /// A list of like items, one a line.
    pub(crate) const fn column(role: &'static [Role; 1]) -> Form {
        Form { roles: role, max_flat_items: 1, ..Form::ITEMS }
    }

    /// The same, but with its body never on the first line.
    pub(crate) const fn broken(self) -> Form {
        Form { max_flat_items: self.max_flat_items - 1, ..self }
    }

    pub(crate) const fn with_pairs_from(self, index: usize) -> Form {
        Form { pairs_from: Some(index), ..self }
    }

    pub(super) fn role(&self, index: usize) -> Role {
        self.roles.get(index).or(self.roles.last()).copied().unwrap_or(Role::Code)
    }

    /// Whether the item is the second of a key and a value.
    pub(super) fn is_value(&self, index: usize) -> bool {
        self.pairs_from.is_some_and(|from| index > from && (index - from) % 2 == 1)
    }
}

impl Role {
    pub(crate) const ITEMS: Role = Role::List(&Form::ITEMS);
    pub(crate) const CLAUSE: Role = Role::List(&Form::CLAUSE);
    pub(crate) const BINDING: Role = Role::List(&Form::BINDING);
    pub(crate) const BINDINGS: Role = Role::List(&Form::column(&[Role::BINDING]));
}
