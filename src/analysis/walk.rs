//! Visits compiled code in the order of evaluation, knowing what is bound and what branches.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::machine::{Clause, Clauses, Code, Lambda, Machine, Names, Node, Op, Otherwise, Procedure};
use crate::term::{Maker, Origin, StepId, Symbol, Term};

/// The most nodes of a form that is compiled for analysis. Shared parts count once for each use.
const LARGEST_FORM: u32 = 1_000_000;

pub(super) fn is_small_enough(form: &Term) -> bool {
    form.size() <= LARGEST_FORM
}

/// A form of the expanded program as code, unless it is too large to unfold.
pub(super) fn compile(machine: &Machine, form: &Term) -> Option<Code> {
    is_small_enough(form).then(|| machine.dialect().compile(machine, form))?
}

/// A stretch of code that the walk is inside.
#[derive(Clone, Copy)]
pub(super) enum Region {
    Form(Origin),
    /// At most one of its parts is evaluated.
    Choice,
}

enum Task {
    Visit(Code),
    Open(Region),
    Close,
    EnterFunction(Option<StepId>),
    LeaveFunction,
    Bind(Rc<Names>),
    Unbind,
}

/// A function that the walk is inside.
struct Function {
    time: u64,
    maker: Option<StepId>,
    /// How many frames stand around it.
    frames: usize,
}

/// What its methods tell holds for the node that `next` returned last. One walk may take several
/// forms in turn, as if they stood in a sequence.
#[derive(Default)]
pub(super) struct Walk {
    tasks: Vec<Task>,
    /// The node whose parts are to be queued.
    current: Option<Code>,
    is_in_place: bool,
    forms: usize,
    time: u64,
    /// Each with the time at which it was opened.
    regions: Vec<(u64, Region)>,
    functions: Vec<Function>,
    frames: Vec<Rc<Names>>,
    /// The binders in scope by their name and maker, outermost first.
    binders: FxHashMap<(Symbol, Maker), Vec<Term>>,
}

fn binder_key(binder: &Term) -> Option<(Symbol, Maker)> {
    Some((binder.as_symbol()?, binder.origin().maker()))
}

impl Walk {
    pub(super) fn start(&mut self, code: Code) {
        self.forms += 1;
        self.tasks.push(Task::Visit(code));
    }

    /// Skips the rest of the form.
    pub(super) fn abandon(&mut self) {
        *self = Walk { forms: self.forms, time: self.time, ..Walk::default() };
    }

    /// How many forms have been started.
    pub(super) fn form(&self) -> usize {
        self.forms
    }

    /// Takes the body of the function that the node makes for a part of the function around it.
    pub(super) fn enter_in_place(&mut self) {
        self.is_in_place = true;
    }

    /// A number that grows with each node.
    pub(super) fn time(&self) -> u64 {
        self.time
    }

    /// A number for the innermost function around the node; 0 if there is none.
    pub(super) fn function(&self) -> u64 {
        self.functions.last().map_or(0, |function| function.time)
    }

    /// The step that generated the innermost function around the node.
    pub(super) fn function_maker(&self) -> Option<StepId> {
        self.functions.last()?.maker
    }

    /// Whether `node` reads a parameter of the innermost function, or a variable from outside it.
    pub(super) fn outlasts_a_turn(&self, node: &Node) -> bool {
        let (Op::Local(slot) | Op::Cell(slot)) = node.op else { return false };
        self.functions.last().is_some_and(|it| self.frames.len() <= it.frames + 1 + slot.depth as usize)
    }

    /// The innermost region that holds both this node and the one visited at `time`.
    pub(super) fn common_region(&self, time: u64) -> Option<Region> {
        let around = self.regions.partition_point(|(opened, _)| *opened < time);
        self.regions[..around].last().map(|(_, region)| *region)
    }

    /// The symbol that binds the variable which `node` reads, if that is a local one.
    #[inline]
    pub(super) fn binder(&self, node: &Node) -> Option<&Term> {
        let (Op::Local(slot) | Op::Cell(slot) | Op::Recursive(slot)) = node.op else { return None };
        let frame = self.frames.iter().nth_back(slot.depth as usize)?;
        frame.slots().get(slot.index as usize).map(|(name, _)| name)
    }

    /// The bindings of `name` in scope that `maker` made, innermost first.
    pub(super) fn bound_by(&self, name: Symbol, maker: Maker) -> impl Iterator<Item = &Term> {
        self.binders.get(&(name, maker)).into_iter().flat_map(|binders| binders.iter().rev())
    }

    fn open(&mut self, region: Region) {
        self.regions.push((self.time, region));
    }

    fn bind(&mut self, names: Rc<Names>) {
        for (binder, key) in names.slots().iter().filter_map(|(it, _)| Some((it, binder_key(it)?))) {
            self.binders.entry(key).or_default().push(binder.clone());
        }
        self.frames.push(names);
    }

    fn unbind(&mut self) {
        let Some(names) = self.frames.pop() else { return };
        for key in names.slots().iter().filter_map(|(binder, _)| binder_key(binder)) {
            self.binders.get_mut(&key).and_then(Vec::pop);
        }
    }

    fn queue_parts(&mut self, node: &Node) {
        if node.is_plain() {
            self.is_in_place = false;
            return;
        }
        self.open(Region::Form(node.site.form.origin()));
        let (start, is_in_place) = (self.tasks.len(), std::mem::take(&mut self.is_in_place));
        let mut plan = Plan(&mut self.tasks);
        plan.visit(&node.operands);
        match &node.op {
            Op::If { then, otherwise, .. } => plan.choice(|plan| plan.visit([then, otherwise])),
            Op::Match(clauses) => plan.choice(|plan| plan.clauses(clauses)),
            Op::Lambda(lambda) if is_in_place => plan.choice(|plan| plan.clauses(&lambda.clauses)),
            Op::Lambda(lambda) => plan.function(lambda),
            Op::Functions { names, functions, body } => plan.within(names, |plan| {
                let lambdas = functions.iter().filter_map(|it| it.downcast::<Procedure>()?.lambda());
                lambdas.for_each(|lambda| plan.function(lambda));
                plan.visit([body]);
            }),
            Op::Special(special) => {
                let certain = if special.action.is_later_a_branch() { 0 } else { special.later.len() };
                plan.visit(&special.later[..certain]);
                plan.choice(|plan| {
                    special.clauses.iter().for_each(|clauses| plan.clauses(clauses));
                    plan.visit(&special.later[certain..]);
                });
            }
            Op::Lazy(lazy) => plan.visit([lazy.force()]),
            _ => {}
        }
        self.tasks.push(Task::Close);
        self.tasks[start..].reverse();
    }
}

impl Iterator for Walk {
    type Item = Code;

    fn next(&mut self) -> Option<Code> {
        if let Some(node) = self.current.take() {
            self.queue_parts(&node);
        }
        loop {
            match self.tasks.pop()? {
                Task::Visit(node) => {
                    self.time += 1;
                    self.current = Some(node.clone());
                    return Some(node);
                }
                Task::Open(region) => self.open(region),
                Task::Close => drop(self.regions.pop()),
                Task::EnterFunction(maker) => {
                    self.functions.push(Function { time: self.time, maker, frames: self.frames.len() });
                }
                Task::LeaveFunction => drop(self.functions.pop()),
                Task::Bind(names) => self.bind(names),
                Task::Unbind => self.unbind(),
            }
        }
    }
}

/// The tasks for one node's parts, in order.
struct Plan<'a>(&'a mut Vec<Task>);

impl Plan<'_> {
    fn visit<'c>(&mut self, parts: impl IntoIterator<Item = &'c Code>) {
        self.0.extend(parts.into_iter().cloned().map(Task::Visit));
    }

    fn between(&mut self, first: Task, inside: impl FnOnce(&mut Self), last: Task) {
        self.0.push(first);
        inside(self);
        self.0.push(last);
    }

    fn choice(&mut self, branches: impl FnOnce(&mut Self)) {
        self.between(Task::Open(Region::Choice), branches, Task::Close);
    }

    /// As in an environment, no names make no frame.
    fn within(&mut self, names: &Rc<Names>, inside: impl FnOnce(&mut Self)) {
        match names.slots() {
            [] => inside(self),
            _ => self.between(Task::Bind(names.clone()), inside, Task::Unbind),
        }
    }

    fn clauses(&mut self, clauses: &Clauses) {
        for Clause { names, guards, body, .. } in &clauses.list {
            self.within(names, |plan| plan.visit(guards.iter().chain([body])));
        }
        if let Otherwise::Eval(code) = &clauses.otherwise {
            self.visit([code]);
        }
    }

    fn function(&mut self, lambda: &Lambda) {
        let body = |plan: &mut Self| plan.choice(|plan| plan.clauses(&lambda.clauses));
        self.between(Task::EnterFunction(lambda.site.form.origin().step()), body, Task::LeaveFunction);
    }
}

/// The node for the operator of a call, if the call is written with a name first.
pub(super) fn named_callee(node: &Node) -> Option<&Code> {
    let (head, callee) = (node.site.form.car()?, node.operands.last()?);
    let is_named = head.as_symbol().is_some() && head.origin() == callee.site.form.origin();
    (matches!(node.op, Op::Call) && is_named && *head == callee.site.form).then_some(callee)
}
