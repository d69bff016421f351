//! The compact form that every dialect compiles to. Each node keeps its form for showing.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::direct::Shortcut;
use super::{Args, Builtin, Clauses, Env, Fault, Flow, Lambda, Machine, Names, Outcome, Slot};
use crate::term::{Symbol, Term, release};

/// How deep a compiler recurses natively before it leaves the rest to `Site::lazy`.
const EAGER_DEPTH: u32 = 48;

pub(crate) type Code = Rc<Node>;

/// A top-level form being compiled, which is what the stepper shows around an expression.
pub(crate) struct Unit {
    pub(crate) form: Term,
    /// Quiet code, the library's, makes no evaluation steps.
    pub(crate) quiet: bool,
    uses: RefCell<FxHashMap<usize, u16>>,
}

impl Unit {
    pub(crate) fn new(form: Term, quiet: bool) -> Rc<Unit> {
        Rc::new(Unit { form, quiet, uses: RefCell::default() })
    }

    /// Call this once for each place where a form stands, in the order of the text.
    pub(crate) fn site(self: &Rc<Unit>, form: &Term) -> Site {
        let mut occurrence = 0;
        if let (Some(address), false) = (form.address(), self.quiet) {
            let mut uses = self.uses.borrow_mut();
            let count = uses.entry(address).or_default();
            occurrence = std::mem::replace(count, count.saturating_add(1));
        }
        Site { form: form.clone(), unit: self.clone(), occurrence, quiet: self.quiet }
    }
}

/// A form in its place.
#[derive(Clone)]
pub(crate) struct Site {
    pub(crate) form: Term,
    pub(crate) unit: Rc<Unit>,
    /// Which use this is, from 0, when a macro put one argument in several places.
    pub(crate) occurrence: u16,
    pub(crate) quiet: bool,
}

impl Site {
    /// The same place, for a node that the compiler adds and that should make no step.
    pub(crate) fn quietly(&self) -> Site {
        Site { quiet: true, ..self.clone() }
    }

    pub(crate) fn node(&self, op: Op, operands: impl IntoIterator<Item = Code>) -> Code {
        self.node_of(op, operands.into_iter().collect())
    }

    /// Apart from `node`, so that it is compiled once.
    fn node_of(&self, op: Op, operands: Box<[Code]>) -> Code {
        Rc::new(Node { shortcut: Shortcut::of(&op, &operands), op, operands, site: self.clone() })
    }

    pub(crate) fn leaf(&self, op: Op) -> Code {
        self.node(op, [])
    }

    pub(crate) fn constant(&self, value: Term) -> Code {
        self.leaf(Op::Const(value))
    }

    /// The steps in order, giving the last one's value, or `empty` if there is none.
    pub(crate) fn sequence(&self, mut steps: Vec<Code>, empty: Term) -> Code {
        match steps.len() {
            0 | 1 => steps.pop().unwrap_or_else(|| self.constant(empty)),
            _ => self.node(Op::Sequence, steps),
        }
    }

    /// A node that carries out a dialect's own action on its operands.
    pub(crate) fn action(&self, action: impl Action, operands: impl IntoIterator<Item = Code>) -> Code {
        self.node(
            Op::Special(Special { action: Box::new(action), later: Vec::new(), clauses: Vec::new() }),
            operands,
        )
    }

    /// Code that raises `fault` if it is ever reached.
    pub(crate) fn failing(&self, fault: Fault) -> Code {
        self.leaf(Op::Fail(fault))
    }

    /// Code that is compiled when first needed, which keeps a compiler's recursion shallow.
    pub(crate) fn lazy(&self, compile: impl Fn() -> Code + 'static) -> Code {
        self.leaf(Op::Lazy(Lazy { compile: Box::new(compile), code: OnceCell::new() }))
    }

    /// Whether a compiler `depth` forms deep should go on through `lazy`.
    pub(crate) fn is_too_deep(&self, depth: u32) -> bool {
        depth >= EAGER_DEPTH && self.form.is_pair()
    }
}

pub(crate) struct Node {
    pub(crate) op: Op,
    /// Evaluated from left to right before `op` acts.
    pub(crate) operands: Box<[Code]>,
    pub(crate) site: Site,
    pub(super) shortcut: Option<Box<Shortcut>>,
}

impl Drop for Node {
    fn drop(&mut self) {
        if !self.is_plain() {
            release((std::mem::replace(&mut self.op, Op::Sequence), std::mem::take(&mut self.operands)));
        }
    }
}

/// A tag of its own is quicker to read than one that is hidden in a field.
#[repr(u8)]
pub(crate) enum Op {
    Const(Term),
    Local(Slot),
    /// The contents of the cell in a slot.
    Cell(Slot),
    /// A function of `Op::Functions`.
    Recursive(Slot),
    Global(Symbol),
    Lambda(Rc<Lambda>),
    /// Evaluates the operands for the last one's value.
    Sequence,
    /// Chooses by the one operand. What a comparison of `OnIntegers` gives is taken as it is, without the test.
    If {
        test: fn(&Term) -> Outcome<bool>,
        then: Code,
        otherwise: Code,
    },
    /// Calls a built-in with the operands.
    Builtin(&'static Builtin),
    /// Calls the last operand with the others.
    Call,
    /// Matches the operands against clauses: `let` and `case`.
    Match(Clauses),
    /// Binds mutually recursive functions, each in a `Storage::Recursive` slot, around a body.
    Functions {
        names: Rc<Names>,
        functions: Args,
        body: Code,
    },
    Special(Special),
    Fail(Fault),
    Lazy(Lazy),
}

/// A form that only its dialect can evaluate. All its code is in plain sight, for analysis.
pub(crate) struct Special {
    pub(crate) action: Box<dyn Action>,
    /// Code that the action may evaluate in the same environment.
    pub(crate) later: Vec<Code>,
    /// Clauses that the action may choose from in the same environment.
    pub(crate) clauses: Vec<Clauses>,
}

pub(crate) trait Action: 'static {
    /// `code` is the node that holds this action, and `values` are its operands' values.
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, values: Args) -> Outcome<Flow>;

    /// The value, if the node has no operands and it is to be had without running anything.
    fn peek(&self, _machine: &Machine, _env: &Env) -> Option<Term> {
        None
    }

    /// Whether running it may change something, apart from what the node's code does.
    fn has_effects(&self) -> bool {
        false
    }

    /// Whether `Special::later` is evaluated only if none of the clauses is.
    fn is_later_a_branch(&self) -> bool {
        false
    }
}

pub(crate) struct Lazy {
    compile: Box<dyn Fn() -> Code>,
    code: OnceCell<Code>,
}

impl Lazy {
    #[inline]
    pub(crate) fn force(&self) -> &Code {
        self.code.get().unwrap_or_else(|| self.code.get_or_init(&self.compile))
    }
}

impl Node {
    /// Whether it is a constant or a plain variable, and so holds no other code.
    pub(crate) fn is_plain(&self) -> bool {
        matches!(self.op, Op::Const(_) | Op::Local(_) | Op::Global(_))
    }

    pub(crate) fn special(&self) -> Option<&Special> {
        match &self.op {
            Op::Special(special) => Some(special),
            _ => None,
        }
    }

    /// `Special::later`, for the action that the node holds.
    pub(crate) fn later(&self) -> &[Code] {
        self.special().map_or(&[], |special| &special.later)
    }

    /// `Special::clauses`, for the action that the node holds.
    pub(crate) fn clauses(&self) -> &[Clauses] {
        self.special().map_or(&[], |special| &special.clauses)
    }
}
