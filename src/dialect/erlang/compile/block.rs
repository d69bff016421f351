//! Expressions in sequence, each among the variables that those before it have bound.

use std::rc::Rc;

use super::bindings::{bound_by, may_bind};
use super::pattern::{Head, Repeats};
use super::{Bindings, Compiler};
use crate::dialect::erlang::operations::bad_match;
use crate::dialect::erlang::syntax::Result;
use crate::dialect::erlang::syntax::tree::{Expr, Shape};
use crate::machine::{Clauses, Code, Env, Names, Op, Otherwise, Site, Storage};
use crate::term::{Symbol, Term};

pub(super) struct Block {
    /// The variables at its end.
    pub(super) env: Env,
    steps: Vec<Step>,
}

enum Step {
    Effect(Code),
    /// Puts code around all that follows.
    Around(Box<dyn FnOnce(Code) -> Code>),
}

impl Block {
    pub(super) fn new(env: &Env) -> Block {
        Block { env: env.clone(), steps: Vec::new() }
    }

    pub(super) fn wrap(&mut self, around: impl FnOnce(Code) -> Code + 'static) {
        self.steps.push(Step::Around(Box::new(around)));
    }

    /// Goes on among the variables of `head`. `choose` makes the code that tries it, given the clause.
    pub(super) fn enter(
        &mut self,
        head: Head,
        otherwise: Otherwise,
        choose: impl FnOnce(Clauses) -> Code + 'static,
    ) {
        self.env = head.env.clone();
        self.wrap(move |rest| choose(Clauses { list: vec![head.with(rest)], otherwise }));
    }

    /// Goes on if `value` matches, and else raises `badmatch`.
    pub(super) fn bind(&mut self, site: &Site, head: Head, value: Code) {
        let site = site.clone();
        self.enter(head, Otherwise::Raise(bad_match), move |clauses| site.node(Op::Match(clauses), [value]));
    }

    pub(super) fn finish(self, value: Code) -> Code {
        let sequence = |mut steps: Vec<Code>| {
            steps.reverse();
            steps[0].site.quietly().sequence(steps, Term::NIL)
        };
        // The last comes first.
        let mut rest = vec![value];
        for step in self.steps.into_iter().rev() {
            match step {
                Step::Effect(code) => rest.push(code),
                Step::Around(around) => rest = vec![around(sequence(rest))],
            }
        }
        sequence(rest)
    }
}

impl Compiler<'_> {
    /// A variable that no program can name, and that is never shown.
    pub(super) fn temporary(&self) -> Symbol {
        self.temporaries.set(self.temporaries.get() + 1);
        Symbol::new(&format!(" {}", self.temporaries.get()))
    }

    /// Reads a variable that the compiler knows to be bound.
    pub(super) fn read(&self, name: Symbol, env: &Env) -> Code {
        self.added().leaf(env.resolve(name).unwrap_or(Op::Const(Term::NIL)))
    }

    /// The head of a clause that binds any value to a temporary variable.
    pub(super) fn anything(&self, env: &Env) -> (Head, Symbol) {
        let name = self.temporary();
        let names: Names = [(name.into(), Storage::Hidden)].into_iter().collect();
        (Head::new(Term::NIL, 1, Vec::new(), Rc::new(names), env), name)
    }

    /// Evaluates code now, for a use of its value after more has been added to the block.
    pub(super) fn set_aside(&self, value: Code, block: &mut Block) -> Symbol {
        let (head, name) = self.anything(&block.env);
        block.bind(&self.added(), head, value);
        name
    }

    /// An expression whose variables nothing else sees.
    pub(super) fn alone(&self, expr: &Expr, env: &Env) -> Result<Code> {
        self.body(std::slice::from_ref(expr), env)
    }

    pub(super) fn body(&self, steps: &[Expr], env: &Env) -> Result<Code> {
        let mut block = Block::new(env);
        let value = self.steps(steps, &mut block, Bindings::Dropped)?;
        Ok(block.finish(value))
    }

    pub(super) fn steps(&self, steps: &[Expr], block: &mut Block, bindings: Bindings) -> Result<Code> {
        let Some((last, earlier)) = steps.split_last() else { return Ok(self.added().constant(Term::NIL)) };
        earlier.iter().try_for_each(|step| self.effect(step, block))?;
        self.value(last, block, bindings)
    }

    /// An expression whose value nothing takes.
    pub(super) fn effect(&self, step: &Expr, block: &mut Block) -> Result<()> {
        if let Shape::Match(pattern, value) = &*step.shape {
            let value = self.value(value, block, Bindings::Kept)?;
            let head = self.head(std::slice::from_ref(pattern), &block.env, Repeats::Compare)?;
            block.bind(&self.site(step), head, value);
        } else {
            let code = self.value(step, block, Bindings::Kept)?;
            block.steps.push(Step::Effect(code));
        }
        Ok(())
    }

    pub(super) fn matched_value(
        &self,
        site: &Site,
        pattern: &Expr,
        value: &Expr,
        block: &mut Block,
    ) -> Result<Code> {
        let value = self.value(value, block, Bindings::Kept)?;
        let whole = self.set_aside(value, block);
        let head = self.head(std::slice::from_ref(pattern), &block.env, Repeats::Compare)?;
        block.bind(site, head, self.read(whole, &block.env));
        Ok(self.read(whole, &block.env))
    }

    /// The code for several values, which are evaluated in order.
    pub(super) fn operands<'e>(
        &self,
        operands: impl IntoIterator<Item = &'e Expr>,
        block: &mut Block,
    ) -> Result<Vec<Code>> {
        let operands: Vec<&Expr> = operands.into_iter().collect();
        let (early, late) = operands.split_at(operands.iter().rposition(|it| may_bind(it)).unwrap_or(0));
        let mut aside = Vec::new();
        for operand in early {
            let value = self.value(operand, block, Bindings::Kept)?;
            aside.push(self.set_aside(value, block));
        }
        let late: Vec<Code> =
            late.iter().map(|it| self.value(it, block, Bindings::Kept)).collect::<Result<_>>()?;
        Ok(aside.into_iter().map(|name| self.read(name, &block.env)).chain(late).collect())
    }

    /// Those of the variables that `exprs` bind which are not bound yet.
    pub(super) fn new_variables(&self, exprs: &[Expr], env: &Env) -> Vec<Term> {
        let mut found = Vec::new();
        exprs.iter().for_each(|expr| bound_by(expr, &mut found));
        found.retain(|name| name.as_symbol().is_some_and(|name| env.find(name).is_none()));
        found
    }
}
