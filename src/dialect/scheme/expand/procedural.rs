//! Macros whose transformer is a procedure of the program, and two that stand for other syntax.

use std::any::Any;
use std::cell::OnceCell;
use std::rc::Rc;

use super::unloaded;
use crate::dialect::scheme::forms::Core;
use crate::dialect::scheme::hygiene::{
    begin_invocation, denote, in_context_of, is_identifier, module_of, standard, starts_with, to_datum,
    unrenamed,
};
use crate::dialect::scheme::library::{self, Protocol, as_code};
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::patterns::mistake;
use crate::dialect::scheme::state::{Mark, ScopeId, next_serial, state, state_mut};
use crate::machine::{
    Args, Definition, Fault, Flow, Machine, Outcome, Procedure, Scope, Space, StepKind, Transformer,
};
use crate::term::{Maker, Rewrite, Symbol, Term};

fn transformer_of<T: Transformer>(definition: &Definition) -> Option<&T> {
    (&**definition.transformer()? as &dyn Any).downcast_ref()
}

/// Whether a macro also expands where its name stands alone, or is assigned.
pub(super) fn takes_symbol(definition: &Definition) -> bool {
    let parameter = transformer_of::<Parameter>(definition).map(|it| &it.default);
    let transformer = parameter.or(definition.transformer());
    transformer
        .and_then(|it| (&**it as &dyn Any).downcast_ref::<Procedural>())
        .is_some_and(|it| it.takes_symbol)
}

fn signatures(procedure: &Term) -> Vec<Term> {
    let lambda = procedure.downcast::<Procedure>().and_then(Procedure::lambda);
    lambda.into_iter().flat_map(|lambda| &lambda.clauses.list).map(|clause| clause.form.clone()).collect()
}

enum Value {
    Ready(Term),
    /// The global that has it, and its expression.
    Unloaded(Symbol, Term),
}

/// What `define-syntax` makes of a procedure, or of a renaming transformer.
pub(super) struct Procedural {
    value: Value,
    defined_in: ScopeId,
    takes_symbol: bool,
    patterns: OnceCell<Vec<Term>>,
}

impl Procedural {
    /// `written` is the expression that gave the value.
    pub(super) fn new(
        machine: &mut Machine,
        value: Term,
        written: &Term,
        defined_in: ScopeId,
    ) -> Outcome<Procedural> {
        let Some((protocol, _)) = Protocol::of(&value) else {
            let message =
                format!("a transformer must be `syntax-rules` or a procedure, not {}", brief(&value));
            return Err(mistake(message, written));
        };
        Ok(Procedural::of(machine, Value::Ready(value), defined_in, !protocol.is_renaming()))
    }

    /// One whose expression is expanded and evaluated at the macro's first use.
    pub(super) fn unloaded(machine: &mut Machine, written: &Term, defined_in: ScopeId) -> Procedural {
        let global = Symbol::new(&format!("transformer {}", next_serial(machine)));
        unloaded::add(machine, global, written, defined_in);
        let takes_symbol = defined_in != ScopeId::Standard && written.head_name() != "er-macro-transformer";
        Procedural::of(machine, Value::Unloaded(global, written.clone()), defined_in, takes_symbol)
    }

    fn of(machine: &mut Machine, value: Value, defined_in: ScopeId, takes_symbol: bool) -> Procedural {
        state_mut(machine).has_symbol_macros |= takes_symbol;
        Procedural { value, defined_in, takes_symbol, patterns: OnceCell::new() }
    }

    fn call(&self, machine: &mut Machine, value: &Term, call: &Term, scope: &Scope) -> Outcome<Flow> {
        let unfit = || Fault::fatal(format!("a transformer must be a procedure, not {}", brief(value)));
        let (protocol, procedure) = Protocol::of(value).ok_or_else(unfit)?;
        if protocol != Protocol::Variable && starts_with(machine, call, "set!", scope) {
            let name = call.nth(1).map(brief).unwrap_or_default();
            let fault = Fault::fatal(format!("`{name}` is a macro, and cannot be assigned"));
            return Err(fault.with_hint("a macro takes over `set!` if `make-variable-transformer` made it"));
        }
        let mark = begin_invocation(machine, self.defined_in, scope, protocol.is_renaming());
        library::seal(machine);
        machine.then(move |machine, result| {
            let finished = as_code(machine, &result).and_then(|result| match protocol.is_renaming() {
                true => Ok(protocol.finish(machine, result, mark)),
                false => check_syntax(machine, result).map(Flow::Return),
            });
            finished.unwrap_or_else(|fault| machine.reject(fault))
        });
        Ok(machine.call_transformer(procedure.clone(), protocol.arguments(call, mark).into()))
    }

    /// Those of the `syntax-case` that takes the call apart, or else the procedure's parameters.
    fn find_patterns(&self) -> Vec<Term> {
        let (text, signatures) = match &self.value {
            Value::Unloaded(_, written) => (written, Vec::new()),
            Value::Ready(value) => {
                let procedure = Protocol::of(value).map_or(value, |(_, procedure)| procedure);
                let lambda = procedure.downcast::<Procedure>().and_then(Procedure::lambda);
                (lambda.map_or(value, |lambda| &lambda.site.form), signatures(procedure))
            }
        };
        let parameter = signatures.first().and_then(|it| it.nth(1)).or_else(|| text.nth(1)?.car());
        let clauses =
            text.descendants().filter(|it| it.head_name() == "syntax-case").find_map(|it| match Core::parse(
                it,
            )? {
                Core::SyntaxCase { subject, clauses, .. } if Some(subject) == parameter => Some(clauses),
                _ => None,
            });
        clauses.map_or_else(|| signatures.clone(), |it| it.items().filter_map(Term::car).cloned().collect())
    }
}

/// Refuses a result that holds a symbol which is no identifier, since nothing says what that means.
fn check_syntax(machine: &Machine, result: Term) -> Outcome {
    let is_too_large = u64::from(result.size()) > machine.context().limits.size;
    let mut pending = Vec::from_iter((!is_too_large).then_some(&result));
    while let Some(part) = pending.pop() {
        match part {
            _ if part.origin().maker() != Maker::Fresh => {}
            Term::Symbol(name, origin) if !is_identifier(part) => {
                let fault = Fault::fatal(format!(
                    "the macro's result holds the plain symbol `{name}`, which is no identifier"
                ));
                return Err(fault.at(origin.pos()).with_hint(format!(
                    "write #'{name} for the macro's own `{name}`, or use `datum->syntax` for the caller's"
                )));
            }
            Term::Pair(pair) => pending.extend([pair.cdr(), pair.car()]),
            Term::Tuple(vector) => pending.extend(vector.items()),
            _ => {}
        }
    }
    Ok(result)
}

impl Transformer for Procedural {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        let global = match &self.value {
            Value::Ready(value) => return self.call(machine, value, call, scope),
            Value::Unloaded(global, _) => *global,
        };
        if let Some(value) = machine.globals.get(global).cloned() {
            return self.call(machine, &value, call, scope);
        }
        let (call, scope) = (call.clone(), scope.clone());
        machine.then(move |machine, value| {
            self.call(machine, &value, &call, &scope).unwrap_or_else(|fault| machine.reject(fault))
        });
        unloaded::supply(machine, global)
    }

    fn clauses(&self) -> Vec<Term> {
        self.patterns.get_or_init(|| self.find_patterns()).clone()
    }

    fn is_hygienic(&self) -> bool {
        let Value::Ready(value) = &self.value else { return true };
        !matches!(Protocol::of(value), Some((Protocol::Explicit | Protocol::ReverseClosure, _)))
    }
}

/// The procedure of a `define-macro`, which knows nothing of hygiene.
pub(super) struct DefineMacro(pub(super) Term);

impl Transformer for DefineMacro {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        let dotted = || Fault::fatal(format!("a macro call cannot be a dotted list: {}", brief(call)));
        call.length().ok_or_else(dotted)?;
        let mut operands: Args = call.skip(1).items().cloned().collect();
        let keyword = call.head().filter(|head| head.renames().is_some());
        // If another module's template wrote the call, the result means what it would mean there.
        let foreign = keyword.filter(|keyword| is_from_other_module(machine, *keyword));
        for operand in operands.iter_mut().filter(|_| keyword.is_some()) {
            // The procedure knows nothing of aliases, so a template's names reach it plain where they can.
            let is_harmless =
                |name| denote(machine, name, scope).is_same(denote(machine, name.plain(), scope));
            *operand = match foreign {
                Some(keyword) => without_marks_of(keyword, operand),
                None => unrenamed(operand, is_harmless),
            };
        }
        machine.then(move |machine, result| match as_code(machine, &result) {
            Ok(result) if foreign.is_some() => Flow::Return(in_context_of(machine, foreign, &result)),
            Ok(result) => Flow::Return(result),
            Err(fault) => machine.reject(fault),
        });
        library::seal(machine);
        Ok(machine.call_transformer(self.0.clone(), operands))
    }

    fn clauses(&self) -> Vec<Term> {
        signatures(&self.0)
    }
}

fn marks(name: Symbol) -> impl Iterator<Item = Mark> {
    std::iter::successors(Mark::of(name), |(inner, _)| Mark::of(*inner)).map(|(_, mark)| mark)
}

fn is_from_other_module(machine: &Machine, name: Symbol) -> bool {
    let state = state(machine);
    marks(name)
        .filter_map(|mark| module_of(machine, state.marks.scope(mark)))
        .any(|it| it != state.modules.current)
}

/// The term with each name that came with `keyword` as data.
fn without_marks_of(keyword: Symbol, term: &Term) -> Term {
    term.rewrite(|part| match part {
        _ if part.origin().maker() == Maker::Source => Rewrite::Keep,
        Term::Symbol(name, _) if marks(*name).eq(marks(keyword)) => Rewrite::Replace(to_datum(part)),
        Term::Pair(_) | Term::Tuple(_) => Rewrite::Enter(part.origin().by(Maker::Fresh)),
        _ => Rewrite::Keep,
    })
}

/// Another name for a core keyword.
pub(crate) struct Synonym(pub(crate) Symbol);

impl Transformer for Synonym {
    fn invoke(self: Rc<Self>, _: &mut Machine, call: &Term, _: &Scope) -> Outcome<Flow> {
        let keyword = Term::Symbol(standard(self.0), call.car().unwrap_or(call).origin());
        Ok(Flow::Return(call.with_items([(0, keyword)])))
    }

    fn kind(&self) -> StepKind {
        StepKind::Rewrite
    }

    fn deed(&self) -> &'static str {
        "stands for a core form"
    }
}

/// A macro that `syntax-parameterize` can give another transformer for a stretch of code.
pub(super) struct Parameter {
    /// What that other macro is called in a scope. No identifier is this symbol.
    stand_in: Symbol,
    default: Rc<dyn Transformer>,
}

impl Parameter {
    pub(super) fn new(machine: &mut Machine, name: &Term, default: Rc<dyn Transformer>) -> Parameter {
        let name = name.as_symbol().map_or(sym!("parameter"), Symbol::plain);
        let serial = next_serial(machine) as u32 & Symbol::NUMBER;
        Parameter { stand_in: standard(Mark::Pattern(serial).unshown(name)), default }
    }
}

impl Transformer for Parameter {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        self.default.clone().invoke(machine, call, scope)
    }

    fn clauses(&self) -> Vec<Term> {
        self.default.clauses()
    }

    fn is_hygienic(&self) -> bool {
        self.default.is_hygienic()
    }
}

/// The name under which `syntax-parameterize` binds the macro for the parameter `name`.
pub(super) fn parameter_name(machine: &Machine, name: &Term, scope: &Scope) -> Outcome {
    let definition = name.as_symbol().and_then(|name| denote(machine, name, scope).as_macro());
    let parameter = definition.and_then(|it| transformer_of::<Parameter>(it)).ok_or_else(|| {
        let fault = mistake(format!("`{}` is no syntax parameter", brief(name)), name);
        fault.with_hint("define it with `define-syntax-parameter`")
    })?;
    Ok(Term::Symbol(parameter.stand_in, name.origin()))
}

/// The macro that stands in for a syntax parameter in `scope`, or else the definition itself.
pub(super) fn as_parameterized<'a>(definition: &'a Rc<Definition>, scope: &'a Scope) -> &'a Rc<Definition> {
    let parameter = transformer_of::<Parameter>(definition);
    parameter.and_then(|it| scope.get(it.stand_in, Space::Operator)).unwrap_or(definition)
}
