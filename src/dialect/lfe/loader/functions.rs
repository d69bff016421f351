//! Functions of modules, found on their first call and then kept among the machine's globals.

use std::rc::Rc;

use super::modules;
use crate::dialect::erlang::loader::{self as erlang, ModuleInfo, undefined};
use crate::dialect::erlang::testing;
use crate::dialect::erlang::values::arguments::{OrRaise, badarg, couple};
use crate::dialect::erlang::values::function::{FunctionId, local_function};
use crate::dialect::lfe::compile::{Compiler, GlobalScope};
use crate::dialect::lfe::errors::unbound;
use crate::dialect::lfe::library;
use crate::dialect::lfe::module::{Module, Role};
use crate::dialect::lfe::state::{state, state_mut};
use crate::machine::{Args, Builtin, Flow, Machine, Mode, Outcome, Procedure, Purity, RootKind};
use crate::sorting::Sorting;
use crate::term::{Symbol, Term};

/// OTP's modules whose functions only compute.
const COMPUTING: &str = "array base64 binary dict filename gb_sets gb_trees io_lib lists maps math orddict ordsets \
    proplists queue re sets sofs string unicode uri_string";

/// What the function under a key does, if that is known without reading it.
pub(crate) fn purity(key: Symbol) -> Option<Purity> {
    let FunctionId { module, name, .. } = FunctionId::of_key(key).filter(|_| key.renames().is_none())?;
    let purity = if name.is("foreach") { Purity::Impure } else { Purity::Pure };
    COMPUTING.split_whitespace().any(|known| module.is(known)).then_some(purity)
}

/// Finds the function that a key names; the machine's next value is the function.
pub(crate) fn resolve(machine: &mut Machine, key: Symbol) -> Outcome<Flow> {
    let id @ FunctionId { module, name, arity } =
        FunctionId::of_key(key).ok_or_else(|| unbound(&key.into()))?;
    let is_local = key.renames().is_some();
    if let Some(builtin) = state(machine).natives.find(module, name, arity).filter(|_| !is_local) {
        return Ok(keep(machine, key, Procedure::builtin(builtin)));
    }
    let is_ours = is_local && !FunctionId::is_erlang_key(key);
    if !is_ours && erlang::claims(machine.context(), key, id) {
        return from_erlang(machine, key, id);
    }
    Ok(modules::with_definition(machine, id, move |machine, found| match found {
        Some(found) if found.functions.contains_key(&(name, arity)) => {
            // EUnit's header exports the tests.
            let is_test = found.role == Role::Opened && arity == 0 && testing::is_test(&name.into());
            if is_local || is_test || found.exports.contains(&(name, arity)) {
                return compile(machine, key, found, name, arity);
            }
            Flow::Raise(undefined(format!("`{module}` does not export {name}/{arity}")))
        }
        found
            if ModuleInfo::is_asked_by((name, arity)) && is_described(machine, module, found.as_deref()) =>
        {
            keep(machine, key, info(module, found.as_deref()).into_function())
        }
        Some(found) if found.role != Role::BuiltIn => Flow::Raise(match &found.fault {
            Some(fault) => fault.clone().with_hint(format!("`{module}` was read for {id}")),
            None => undefined(format!("`{module}` does not define {name}/{arity}")),
        }),
        _ => from_erlang(machine, key, id).into(),
    }))
}

fn from_erlang(machine: &mut Machine, key: Symbol, id: FunctionId) -> Outcome<Flow> {
    let function = erlang::function(machine.context(), key, id)?;
    Ok(keep(machine, key, function))
}

pub(crate) static ERLANG: &[Builtin] = &[Builtin::control(
    "function_exported",
    3,
    "Whether a module exports a function. One in LFE must be built in or have been read.",
    function_exported,
)];

pub(crate) static CODE: &[Builtin] =
    &[Builtin::control("ensure_loaded", 1, "`#(module name)` if a module can be found.", ensure_loaded)];

fn function_exported(machine: &mut Machine, args: Args) -> Outcome<Flow> {
    let id @ FunctionId { module, name, arity } =
        FunctionId::of_terms(&args[0], &args[1], args[2].as_count())?;
    let answer = move |machine: &mut Machine, found: Option<Rc<Module>>| {
        let exports =
            |it: Rc<Module>| it.functions.contains_key(&(name, arity)) && it.exports.contains(&(name, arity));
        let may_be_erlang = found.as_ref().is_none_or(|it| it.role == Role::BuiltIn);
        Flow::Return(Term::truth(
            found.is_some_and(exports)
                || state(machine).natives.find(module, name, arity).is_some()
                || (may_be_erlang && erlang::is_exported(machine.context(), id)),
        ))
    };
    let is_loaded = library::source(&module.name()).is_some() || state(machine).modules.contains_key(&module);
    Ok(if is_loaded { modules::with_definition(machine, id, answer) } else { answer(machine, None) })
}

fn ensure_loaded(machine: &mut Machine, args: Args) -> Outcome<Flow> {
    let module = args[0].as_symbol().or_no_clause()?;
    let id = FunctionId { module, name: sym!("module_info"), arity: 1 };
    Ok(modules::with_definition(machine, id, move |machine, found| {
        let is_erlang = || erlang::module(machine.context(), module).is_some();
        Flow::Return(match found.is_some() || library::has_natives(&module.name()) || is_erlang() {
            true => couple(atom!("module"), module),
            false => couple(atom!("error"), atom!("nofile")),
        })
    }))
}

fn keep(machine: &mut Machine, key: Symbol, function: Term) -> Flow {
    machine.globals.set(key, function.clone());
    Flow::Return(function)
}

fn compile(machine: &mut Machine, key: Symbol, found: Rc<Module>, name: Symbol, arity: usize) -> Flow {
    let Some((form, scope)) = found.functions.get(&(name, arity)).cloned() else {
        return Flow::Raise(badarg());
    };
    let (module, role) = (found.name, found.role);
    machine.then(move |machine, expanded| {
        let title = if role == Role::Opened { local_function(name, arity) } else { key.plain() };
        let env = GlobalScope::of_module(&found);
        let compiler = Compiler::new(machine, &expanded, &env, role == Role::BuiltIn);
        match compiler.function(expanded.nth(3).unwrap_or(&expanded), Some(title), &env, 0) {
            Ok(lambda) => keep(machine, key, Procedure::closure(&lambda, &env)),
            Err(fault) => Flow::Raise(fault),
        }
    });
    if role == Role::Opened {
        return Flow::Return(form);
    }
    machine.muted(|machine| {
        let outer = state(machine).file.clone();
        machine.finally(move |machine| state_mut(machine).file = outer);
        let file = &mut state_mut(machine).file;
        (file.module, file.place) = (Some(module), form.nth(1).and_then(|name| name.origin().pos()));
        let at = machine.root(&form, RootKind::Body, &scope);
        machine.expand(form, Mode::Expression, scope, at.without_lineage())
    })
}

/// Whether `module_info` is answered here. For a module of our library, an installed OTP knows better.
fn is_described(machine: &Machine, name: Symbol, module: Option<&Module>) -> bool {
    let is_library = module.is_some() || library::has_natives(&name.name());
    module.is_some_and(|it| it.role != Role::BuiltIn)
        || (is_library && erlang::module(machine.context(), name).is_none())
}

fn info(name: Symbol, module: Option<&Module>) -> ModuleInfo {
    let mut exports = library::native_signatures(&name.name());
    let mut attributes = Vec::new();
    if let Some(module) = module {
        let defined = module.functions.keys().filter(|it| module.exports.contains(it));
        exports.extend(defined.chain(module.exports.listed()));
        attributes.clone_from(&module.attributes);
    }
    exports.order_by_key(|(name, arity)| (name.name(), *arity));
    exports.dedup();
    ModuleInfo { name, exports, attributes }
}
