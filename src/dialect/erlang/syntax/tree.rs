//! Erlang expressions as trees. What a loop parses is kept flat, so a tree is only as deep as the
//! parser recursed.

use crate::term::{Pos, Symbol, Term};

pub(crate) struct Expr {
    pub(crate) pos: Pos,
    pub(crate) shape: Box<Shape>,
}

pub(crate) enum Shape {
    Variable(Symbol),
    Atom(Symbol),
    Number(Term),
    Character(char),
    String(String),
    List(Vec<Expr>, Option<Expr>),
    Tuple(Vec<Expr>),
    Binary(Vec<Segment>),
    Map(Vec<Association>),
    Record(Symbol, Vec<Field>),
    RecordIndex(Symbol, Symbol),
    /// A map or a record, and what is read from it or changed in it, in order.
    Accessed(Expr, Vec<Access>),
    /// An operator before its operand; `catch` is one.
    Prefix(&'static str, Expr),
    /// Binary operators that all group from the left, or all from the right.
    Infix(Expr, Vec<(&'static str, Expr)>),
    Match(Expr, Expr),
    /// `?=`, in the body of a `maybe`.
    MaybeMatch(Expr, Expr),
    Remote(Expr, Expr),
    Call(Expr, Vec<Expr>),
    /// `fun f/1` or `fun m:f/1`.
    FunctionName(Vec<Expr>),
    Fun(Vec<Clause>),
    NamedFun,
    Block(Vec<Expr>),
    If(Vec<Clause>),
    Case(Expr, Vec<Clause>),
    Maybe(Vec<Expr>, Vec<Clause>),
    Receive(Vec<Clause>, Option<(Expr, Vec<Expr>)>),
    Try {
        body: Vec<Expr>,
        clauses: Vec<Clause>,
        handlers: Vec<Clause>,
        after: Vec<Expr>,
    },
    ListComprehension(Expr, Vec<Qualifier>),
    BinaryComprehension(Expr, Vec<Qualifier>),
}

pub(crate) struct Clause {
    pub(crate) pos: Pos,
    pub(crate) patterns: Vec<Expr>,
    /// The alternatives between `;`, each the tests between `,`.
    pub(crate) guards: Vec<Vec<Expr>>,
    pub(crate) body: Vec<Expr>,
}

pub(crate) struct Segment {
    pub(crate) value: Expr,
    pub(crate) size: Option<Expr>,
    /// As `Spec::parse` reads them.
    pub(crate) specifiers: Vec<Term>,
}

pub(crate) struct Association {
    pub(crate) key: Expr,
    /// `:=` rather than `=>`.
    pub(crate) exact: bool,
    pub(crate) value: Expr,
}

pub(crate) type Field = (Symbol, Expr);

pub(crate) enum Access {
    MapUpdate(Vec<Association>),
    RecordUpdate(Symbol, Vec<Field>),
    RecordField(Symbol, Symbol),
}

pub(crate) enum Qualifier {
    /// A pattern, `<-` or `<=`, and a source.
    Generator(Expr, &'static str, Expr),
    Filter(Expr),
}

impl Expr {
    pub(crate) fn new(pos: Pos, shape: Shape) -> Expr {
        Expr { pos, shape: Box::new(shape) }
    }

    pub(crate) fn as_atom(&self) -> Option<Symbol> {
        match *self.shape {
            Shape::Atom(name) => Some(name),
            _ => None,
        }
    }
}
