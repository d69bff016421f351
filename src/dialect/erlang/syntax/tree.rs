//! Erlang expressions as trees. What a loop parses is kept flat, so a tree is only as deep as the
//! parser recursed.

use crate::term::{Pos, Symbol, Term};

pub(crate) struct Expr {
    pub(crate) pos: Pos,
    /// After its last token. Those of a macro stand elsewhere, so it may come before `pos`.
    pub(crate) end: Pos,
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
    NamedFun(Symbol, Vec<Clause>),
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
    MapComprehension([Expr; 2], Vec<Qualifier>),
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
    /// Several are joined by `&&`, and draw in step.
    Generators(Vec<Generator>),
    Filter(Expr),
}

pub(crate) struct Generator {
    pub(crate) pattern: Expr,
    /// If it draws from a map, the pattern after `:=`.
    pub(crate) value: Option<Expr>,
    /// `<-` or `<=`, or one of their strict kin `<:-` and `<:=`.
    pub(crate) arrow: &'static str,
    pub(crate) source: Expr,
}

impl Expr {
    pub(crate) fn new(pos: Pos, shape: Shape) -> Expr {
        Expr { pos, end: pos, shape: Box::new(shape) }
    }

    pub(crate) fn as_atom(&self) -> Option<Symbol> {
        match *self.shape {
            Shape::Atom(name) => Some(name),
            _ => None,
        }
    }
}
