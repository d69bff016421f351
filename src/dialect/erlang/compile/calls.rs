//! Calls, operators, and functions as values.

use std::rc::Rc;

use super::bindings::is_short_circuit;
use super::block::Block;
use super::data::folded;
use super::{Bindings, Compiler};
use crate::dialect::erlang::module::Provider;
use crate::dialect::erlang::operations::{CALL, bad_match, boolean};
use crate::dialect::erlang::stdlib::erlang::imports::is_imported_function;
use crate::dialect::erlang::stdlib::native;
use crate::dialect::erlang::syntax::expression::groups_from_the_right;
use crate::dialect::erlang::syntax::tree::{Expr, Shape};
use crate::dialect::erlang::syntax::{ParseError, Result};
use crate::dialect::erlang::values::function::{FunctionId, Named};
use crate::machine::{Arity, Builtin, Clause, Clauses, Code, Fault, Lambda, Names, Op, Otherwise, Site};
use crate::term::{Pos, Symbol, Term};

/// What OTP's behaviours are built on. Ours of these names serve only our own `gen_server`.
const UNDER_BEHAVIOURS: &[&str] = &["gen", "proc_lib", "sys"];

/// Where a call goes.
enum Target {
    /// To whatever has that name: Rust, our library, a project's module or OTP's.
    Exported(FunctionId),
    /// To the definition in a module of Erlang's.
    Own(FunctionId),
}

fn native_of(id: FunctionId) -> Option<&'static Builtin> {
    native(&id.module.name(), &id.name.name(), id.arity)
}

fn of_erlang(name: &str, arity: usize) -> Target {
    Target::Exported(FunctionId { module: sym!("erlang"), name: Symbol::new(name), arity })
}

impl Compiler<'_> {
    fn remote(&self, id: FunctionId) -> Target {
        match self.module.provider == Provider::Otp && id.module.name().is_among(UNDER_BEHAVIOURS) {
            true => Target::Own(id),
            false => Target::Exported(id),
        }
    }

    fn local(&self, pos: Pos, name: Symbol, arity: usize) -> Result<Target> {
        let (module, signature) = (self.module, (name, arity));
        let (id, is_bif) =
            (FunctionId { module: module.name, name, arity }, is_imported_function(&name.name(), arity));
        if let Some(from) = module.imports.get(&signature) {
            return Ok(self.remote(FunctionId { module: *from, ..id }));
        }
        // To know the arities of a name is to parse its functions, which a library is spared if it can be.
        let is_defined = match module.provider == Provider::User || is_bif {
            true => module.function(self.project, signature)?.is_some(),
            false => module.has_name(name),
        };
        match is_defined {
            // Where we have one of OTP's functions, its callers in OTP get ours, and so agree with ours on data.
            true if module.provider == Provider::Otp && module.exports(signature) => Ok(self.remote(id)),
            true => Ok(Target::Own(id)),
            false if is_bif => Ok(of_erlang(&name.name(), arity)),
            false if name == sym!("module_info") && arity < 2 => Ok(Target::Exported(id)),
            // OTP compiles, so this is a built-in function of a release newer than we know.
            false if module.provider == Provider::Otp => Ok(of_erlang(&name.name(), arity)),
            false => Err(ParseError::new(pos, format!("the function {name}/{arity} is not defined"))),
        }
    }

    fn call_of(&self, site: &Site, target: Target, mut operands: Vec<Code>) -> Code {
        let key = match target {
            Target::Own(id) => id.erlang_key(),
            Target::Exported(id) => match native_of(id) {
                Some(builtin) => return site.node(Op::Builtin(builtin), operands),
                None => id.key(),
            },
        };
        operands.push(site.leaf(Op::Global(key)));
        site.node(Op::Call, operands)
    }

    pub(super) fn call(
        &self,
        site: &Site,
        pos: Pos,
        callee: &Expr,
        arguments: &[Expr],
        block: &mut Block,
    ) -> Result<Code> {
        let arity = arguments.len();
        if let Some(code) = self.record_call(site, callee, arguments, block)? {
            return Ok(code);
        }
        let target = match &*callee.shape {
            Shape::Atom(name) => self.local(pos, *name, arity)?,
            Shape::Remote(module, name) => match module.as_atom().zip(name.as_atom()) {
                Some((module, name)) => self.remote(FunctionId { module, name, arity }),
                None => {
                    let operands = self.operands([module, name].into_iter().chain(arguments), block)?;
                    return Ok(site.node(Op::Builtin(&CALL), operands));
                }
            },
            _ => return Ok(site.node(Op::Call, self.operands(arguments.iter().chain([callee]), block)?)),
        };
        if let Target::Exported(id) = target
            && let Some(fault) = self.refusal(id, pos)
        {
            return Ok(site.failing(fault));
        }
        Ok(self.call_of(site, target, self.operands(arguments, block)?))
    }

    /// Why a call cannot work here, if it is one that only a NIF or a parse transform would replace.
    fn refusal(&self, called: FunctionId, pos: Pos) -> Option<Fault> {
        let transform = match (&*called.module.name(), &*called.name.name()) {
            ("erlang", "nif_error") => return Some(self.nif_fault(pos)),
            ("ets" | "dbg", "fun2ms") => "ms_transform",
            ("qlc", "q") => "qlc",
            _ => return None,
        };
        let message = format!("{called} needs the parse transform `{transform}`, which macrowalk cannot run");
        Some(Fault::fatal(message).at(Some(pos).filter(|_| !self.unit.quiet)))
    }

    fn nif_fault(&self, pos: Pos) -> Fault {
        match self.module.provider {
            Provider::Otp => {
                Fault::fatal(format!("{} is native code of Erlang's, which macrowalk lacks", self.function))
            }
            _ => Fault::fatal(format!("{} is a NIF, and macrowalk runs no native code", self.function))
                .at(Some(pos)),
        }
    }

    /// In place of a function that `-nifs` names.
    pub(super) fn nif(&self, site: Site, pos: Pos) -> Rc<Lambda> {
        let (arity, body) = (Arity::exactly(self.function.arity), site.failing(self.nif_fault(pos)));
        let list = vec![Clause::plain(site.form.clone(), arity, Rc::new(Names::default()), body)];
        let clauses = Clauses { list, otherwise: Otherwise::Raise(bad_match) };
        Rc::new(Lambda { name: Some(self.function.key()), site, clauses })
    }

    /// `record_info` and `is_record`, which look like calls but need a record's definition.
    fn record_call(
        &self,
        site: &Site,
        callee: &Expr,
        arguments: &[Expr],
        block: &mut Block,
    ) -> Result<Option<Code>> {
        let name = match &*callee.shape {
            Shape::Remote(module, name) if module.as_atom() == Some(sym!("erlang")) => name.as_atom(),
            _ => callee.as_atom(),
        };
        let (Some(name), [first, record]) = (name, arguments) else { return Ok(None) };
        let (pos, Some(record)) = (record.pos, record.as_atom()) else { return Ok(None) };
        Ok(Some(match &*name.name() {
            "record_info" => {
                let fields = self.fields_of(pos, record)?;
                site.constant(match first.as_atom() == Some(sym!("size")) {
                    true => Term::count(fields.len() + 1),
                    false => Term::list(fields.iter().map(|(field, _)| Term::from(*field))),
                })
            }
            "is_record" if self.module.records.contains_key(&record) => {
                let value = self.value(first, block, Bindings::Kept)?;
                self.call_of(site, of_erlang("is_record", 3), self.checked(site, pos, value, record)?)
            }
            _ => return Ok(None),
        }))
    }

    /// `fun name/1` or `fun module:name/1`.
    pub(super) fn function_value(
        &self,
        site: &Site,
        pos: Pos,
        parts: &[Expr],
        block: &mut Block,
    ) -> Result<Code> {
        let arity = parts
            .last()
            .and_then(|last| if let Shape::Number(it) = &*last.shape { it.as_count() } else { None });
        let names: Vec<Option<Symbol>> = parts.iter().map(Expr::as_atom).collect();
        let target = match (&names[..], arity) {
            (&[Some(name), _], Some(arity)) => self.local(pos, name, arity)?,
            (&[Some(module), Some(name), _], Some(arity)) => {
                Target::Exported(FunctionId { module, name, arity })
            }
            ([_, _, _], _) => {
                return Ok(self.call_of(site, of_erlang("make_fun", 3), self.operands(parts, block)?));
            }
            _ => {
                return Err(ParseError::new(pos, "this must be `fun name/arity` or `fun module:name/arity`"));
            }
        };
        Ok(match target {
            Target::Own(id) => site.leaf(Op::Global(id.erlang_key())),
            Target::Exported(id) => site.constant(Named::value(id, native_of(id))),
        })
    }

    pub(super) fn prefix(
        &self,
        site: &Site,
        operator: &str,
        operand: &Expr,
        block: &mut Block,
    ) -> Result<Code> {
        let operand = self.value(operand, block, Bindings::Kept)?;
        Ok(folded(self.call_of(site, of_erlang(operator, 1), vec![operand])))
    }

    pub(super) fn infix(
        &self,
        whole: &Expr,
        first: &Expr,
        chain: &[(&'static str, Expr)],
        block: &mut Block,
    ) -> Result<Code> {
        let operands: Vec<&Expr> =
            [first].into_iter().chain(chain.iter().map(|(_, operand)| operand)).collect();
        let operators: Vec<&str> = chain.iter().map(|(operator, _)| *operator).collect();
        if let Some(operator) = operators.first().filter(|it| is_short_circuit(it)) {
            return self.short_circuit(*operator == "andalso", &operands, block);
        }
        let mut values = self.operands(operands.iter().copied(), block)?;
        let apply = |index: usize, (start, end), left, right| {
            let pos = self.operator_pos(start, operands[index], operators[index], operands[index + 1]);
            self.call_of(
                &self.unit.site(&self.form(start, pos, end)),
                of_erlang(operators[index], 2),
                vec![left, right],
            )
        };
        let end_of =
            |index: usize| if index + 1 == chain.len() { whole.end } else { operands[index + 1].end };
        if operators.iter().any(|it| groups_from_the_right(it)) {
            let last = values.remove(chain.len());
            let lefts = values.into_iter().enumerate().rev();
            return Ok(lefts.fold(last, |right, (index, left)| {
                apply(index, (operands[index].pos, whole.end), left, right)
            }));
        }
        let first = values.remove(0);
        Ok(values
            .into_iter()
            .enumerate()
            .fold(first, |left, (index, right)| apply(index, (whole.pos, end_of(index)), left, right)))
    }

    /// A place has one span, so an operation that starts with another is placed at its operator.
    fn operator_pos(&self, start: Pos, left: &Expr, operator: &str, right: &Expr) -> Pos {
        let is_simple =
            matches!(*left.shape, Shape::Variable(_) | Shape::Atom(_) | Shape::Number(_) | Shape::String(_));
        let found = || {
            let file = self.project.sources().file_of(left.end)?;
            let after = file.offset(left.end);
            Some(file.pos(after + file.text().get(after..file.offset(right.pos))?.find(operator)?))
        };
        if self.unit.quiet || (is_simple && left.pos == start) { start } else { found().unwrap_or(start) }
    }

    /// Only the first operand binds variables for what follows them all. The last may be a tail call.
    fn short_circuit(&self, goes_on: bool, operands: &[&Expr], block: &mut Block) -> Result<Code> {
        let mut value = self.value(operands[0], block, Bindings::Kept)?;
        let mut inner = Block::new(&block.env);
        for (index, operand) in operands.iter().enumerate().skip(1) {
            let site = value.site.quietly();
            inner.wrap(move |rest| {
                let settled = site.constant(Term::truth(!goes_on));
                let (then, otherwise) = if goes_on { (rest, settled) } else { (settled, rest) };
                site.node(Op::If { test: |value| boolean(value, "badarg"), then, otherwise }, [value])
            });
            let bindings = if index + 1 == operands.len() { Bindings::Dropped } else { Bindings::Kept };
            value = self.value(operand, &mut inner, bindings)?;
        }
        Ok(inner.finish(value))
    }
}
