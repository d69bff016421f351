//! Compiles a function written in Erlang to the machine's code.
//!
//! Erlang may bind a variable anywhere in an expression, for all that follows, while the machine binds
//! only around a body. So code is built in a `Block`, which each binding wraps around the rest.

mod bindings;
mod block;
mod calls;
mod comprehension;
mod control;
mod data;
mod pattern;
mod records;

use std::cell::Cell;
use std::rc::Rc;

use super::module::{Function, Module, Provider};
use super::syntax::quotation::quote;
use super::syntax::tree::{Expr, Shape};
use super::syntax::{ParseError, Result};
use super::values::function::FunctionId;
use crate::machine::{Code, Env, Lambda, Site, Unit};
use crate::project::Project;
use crate::term::{Origin, Pos, Symbol, Term};
use block::Block;

/// The defaults of records can make a function exponentially larger than its text.
const MOST_NODES: usize = 1_000_000;

struct Compiler<'a> {
    project: &'a Project,
    module: &'a Module,
    function: FunctionId,
    unit: Rc<Unit>,
    nodes: Cell<usize>,
    temporaries: Cell<usize>,
    /// How many records' defaults are being compiled, one inside the other.
    defaults: Cell<usize>,
}

/// Whether any code after an expression can see the variables that it binds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bindings {
    Kept,
    /// A call that ends the expression can then be a tail call.
    Dropped,
}

pub(crate) fn function(project: &Project, module: &Module, function: &Function) -> Result<Rc<Lambda>> {
    let id = FunctionId { module: module.name, name: function.name, arity: function.arity };
    let is_quiet = matches!(module.provider, Provider::Otp | Provider::BuiltIn);
    let form =
        if is_quiet { Term::NIL } else { quotation(project, function.pos, function.pos, function.end) };
    // A unit that is only a name with a place is shown as the text there.
    let whole = if is_quiet { Term::NIL } else { placed(function.name, function.pos) };
    let (unit, zero) = (Unit::new(whole, is_quiet), || Cell::new(0));
    let site = unit.site(&form);
    let compiler = Compiler {
        project,
        module,
        function: id,
        unit,
        nodes: zero(),
        temporaries: zero(),
        defaults: zero(),
    };
    if module.nifs.contains(&(id.name, id.arity)) {
        return Ok(compiler.nif(site, function.pos));
    }
    let title = (module.provider != Provider::BuiltIn).then(|| id.key());
    let lambda = compiler.lambda(site, title, &function.clauses, &Env::EMPTY)?;
    // The first clause starts where the function does, and has taken its span.
    project.sources().file_of(function.pos).into_iter().filter(|_| !is_quiet).for_each(|file| {
        file.record_span(
            file.offset(function.pos)..file.offset(function.end).max(file.span(function.pos).end),
        );
    });
    Ok(lambda)
}

/// The form for the text from `start` to `end`, placed at `pos`, from where its span is made to reach to
/// `end`. What a macro wrote stands for the whole call.
fn quotation(project: &Project, start: Pos, pos: Pos, end: Pos) -> Term {
    let Some(file) = project.sources().file_of(pos) else { return Term::NIL };
    let (mut bytes, at) = (file.offset(start)..file.offset(end), file.offset(pos));
    if file.text().get(at..).is_some_and(|rest| rest.starts_with('?')) || bytes.end <= at {
        bytes = file.span(pos);
    } else {
        file.record_span(at..bytes.end);
    }
    quote(file.text().get(bytes).unwrap_or_default(), pos)
}

impl Compiler<'_> {
    fn form(&self, start: Pos, pos: Pos, end: Pos) -> Term {
        if self.unit.quiet { Term::NIL } else { quotation(self.project, start, pos, end) }
    }

    fn site(&self, expr: &Expr) -> Site {
        self.unit.site(&match *expr.shape {
            Shape::Variable(name) => placed(name, expr.pos),
            _ => self.form(expr.pos, expr.pos, expr.end),
        })
    }

    /// For code that the compiler adds, which makes no step.
    fn added(&self) -> Site {
        self.unit.site(&self.unit.form).quietly()
    }

    /// The code for an expression's value among the block's variables as they then are. It must be
    /// evaluated before anything more is added to the block.
    fn value(&self, expr: &Expr, block: &mut Block, bindings: Bindings) -> Result<Code> {
        self.nodes.set(self.nodes.get() + 1);
        if self.nodes.get() > MOST_NODES {
            return Err(ParseError::limit(
                expr.pos,
                format!("{} has more than {MOST_NODES} parts", self.function),
            ));
        }
        let site = self.site(expr);
        Ok(match &*expr.shape {
            Shape::Variable(name) => self.variable(&site, *name, &block.env, expr.pos)?,
            Shape::Atom(name) => site.constant((*name).into()),
            Shape::Number(number) => site.constant(number.clone()),
            Shape::Character(c) => site.constant(Term::int(u32::from(*c).into())),
            Shape::String(text) => site.constant(Term::string_from(text, Origin::FRESH)),
            Shape::List(items, tail) => self.list(&site, items, tail.as_ref(), block)?,
            Shape::Tuple(items) => data::tuple(&site, self.operands(items, block)?),
            Shape::Binary(segments) => self.binary(&site, segments, block)?,
            Shape::Map(associations) => self.map(&site, associations, block)?,
            Shape::Record(name, fields) => self.record(&site, expr.pos, *name, fields, block)?,
            Shape::RecordIndex(name, field) => {
                site.constant(Term::count(self.position(expr.pos, *name, *field)? + 1))
            }
            Shape::Accessed(subject, chain) => self.accessed(&site, subject, chain, block)?,
            Shape::Prefix("catch", body) => self.catch(&site, body, &block.env)?,
            Shape::Prefix(operator, operand) => self.prefix(&site, operator, operand, block)?,
            Shape::Infix(first, chain) => self.infix(expr, first, chain, block)?,
            Shape::Match(pattern, value) => self.matched_value(&site, pattern, value, block)?,
            Shape::Call(callee, arguments) => self.call(&site, expr.pos, callee, arguments, block)?,
            Shape::FunctionName(parts) => self.function_value(&site, expr.pos, parts, block)?,
            Shape::Fun(clauses) => self.fun(&site, clauses, &block.env)?,
            Shape::NamedFun(name, clauses) => {
                self.named_fun(&site, placed(*name, expr.pos), clauses, &block.env)?
            }
            Shape::Block(steps) => self.steps(steps, block, bindings)?,
            Shape::If(_) | Shape::Case(..) | Shape::Receive(..) => {
                self.branches(&site, expr, block, bindings)?
            }
            Shape::Maybe(steps, clauses) => self.maybe(&site, steps, clauses, &block.env)?,
            Shape::Try { body, clauses, handlers, after } => {
                self.attempt(&site, body, [clauses, handlers], after, &block.env)?
            }
            Shape::ListComprehension(..) | Shape::BinaryComprehension(..) | Shape::MapComprehension(..) => {
                self.comprehension(&site, expr, &block.env)?
            }
            Shape::Remote(..) => return Err(ParseError::new(expr.pos, "`module:name` needs its arguments")),
            Shape::MaybeMatch(..) => return Err(ParseError::new(expr.pos, "`?=` stands only in a `maybe`")),
        })
    }

    fn variable(&self, site: &Site, name: Symbol, env: &Env, pos: Pos) -> Result<Code> {
        let unbound = || ParseError::new(pos, format!("the variable `{name}` is not bound"));
        env.resolve(name).map(|op| site.leaf(op)).ok_or_else(unbound)
    }
}

fn placed(name: Symbol, pos: Pos) -> Term {
    Term::Symbol(name, Origin::source(pos))
}
