//! Functions of modules, found on their first call and then kept among the machine's globals.

use std::rc::Rc;

use super::modules;
use crate::dialect::erlang::stdlib::coverage;
use crate::dialect::erlang::values::arguments::{OrRaise, badarg, couple};
use crate::dialect::erlang::values::function::FunctionId;
use crate::dialect::lfe::compile::{Compiler, GlobalScope};
use crate::dialect::lfe::errors::unbound;
use crate::dialect::lfe::library;
use crate::dialect::lfe::module::{Module, Role};
use crate::dialect::lfe::state::{state, state_mut};
use crate::machine::{
    Args, Builtin, Callable, Fault, Flow, Machine, Mode, Outcome, Procedure, Purity, RootKind,
};
use crate::term::{Object, Symbol, Term};

/// OTP's modules whose functions only compute.
const COMPUTING: &str = "array base64 binary dict filename gb_sets gb_trees io_lib lists maps math orddict ordsets \
    proplists queue re sets sofs string unicode uri_string";

/// What the function under a key does, if that is known without reading it.
pub(crate) fn purity(key: Symbol) -> Option<Purity> {
    let name = key.name();
    let (module, function) = name.split_once(':').filter(|_| key.renames().is_none())?;
    let purity = if function.starts_with("foreach/") { Purity::Impure } else { Purity::Pure };
    COMPUTING.split_whitespace().any(|known| known == module).then_some(purity)
}

/// Finds the function that a key names; the machine's next value is the function.
pub(crate) fn resolve(machine: &mut Machine, key: Symbol) -> Outcome<Flow> {
    let id @ FunctionId { module, name, arity } =
        FunctionId::of_key(key).ok_or_else(|| unbound(&key.into()))?;
    let is_local = key.renames().is_some();
    if let Some(builtin) = state(machine).natives.find(module, name, arity).filter(|_| !is_local) {
        return Ok(keep(machine, key, Procedure::builtin(builtin)));
    }
    Ok(modules::with_definition(machine, id, move |machine, found| match found {
        Some(found) if found.functions.contains_key(&(name, arity)) => {
            if is_local || found.exports.contains(&(name, arity)) {
                return compile(machine, key, found, name, arity);
            }
            Flow::Raise(undefined(format!("`{module}` does not export {name}/{arity}")))
        }
        Some(found) if (name, arity) == (sym!("module_info"), 1) && found.role != Role::BuiltIn => {
            keep(machine, key, Procedure::other(ModuleInfo(found)))
        }
        found => Flow::Raise(missing(found.as_deref(), id)),
    }))
}

pub(crate) static ERLANG: &[Builtin] = &[Builtin::control(
    "function_exported",
    3,
    "Whether a module that is built in or has been read exports a function.",
    function_exported,
)];

pub(crate) static CODE: &[Builtin] = &[Builtin::control(
    "ensure_loaded",
    1,
    "`#(module name)` if a module is built in or has a source.",
    ensure_loaded,
)];

fn function_exported(machine: &mut Machine, args: Args) -> Outcome<Flow> {
    let id @ FunctionId { module, name, arity } =
        FunctionId::of_terms(&args[0], &args[1], args[2].as_count())?;
    let answer = move |machine: &mut Machine, found: Option<Rc<Module>>| {
        let exports =
            |it: Rc<Module>| it.functions.contains_key(&(name, arity)) && it.exports.contains(&(name, arity));
        Flow::Return(Term::truth(
            found.is_some_and(exports) || state(machine).natives.find(module, name, arity).is_some(),
        ))
    };
    let is_loaded = library::source(&module.name()).is_some() || state(machine).modules.contains_key(&module);
    Ok(if is_loaded { modules::with_definition(machine, id, answer) } else { answer(machine, None) })
}

fn ensure_loaded(machine: &mut Machine, args: Args) -> Outcome<Flow> {
    let module = args[0].as_symbol().or_no_clause()?;
    let id = FunctionId { module, name: sym!("module_info"), arity: 1 };
    Ok(modules::with_definition(machine, id, move |_, found| {
        Flow::Return(match found.is_some() || library::has_natives(&module.name()) {
            true => couple(atom!("module"), module),
            false => couple(atom!("error"), atom!("nofile")),
        })
    }))
}

fn undefined(message: String) -> Fault {
    Fault::error(atom!("undef")).saying(format!("undef: {message}"))
}

/// Why `module:name/arity` cannot be called.
fn missing(found: Option<&Module>, function: FunctionId) -> Fault {
    let FunctionId { module, name, arity } = function;
    if coverage::is_forbidden(&module.name(), &name.name()) {
        return Fault::fatal(format!(
            "{function} is not allowed: a program in macrowalk cannot use files, commands or the network"
        ));
    }
    match found {
        Some(Module { fault: Some(fault), .. }) => {
            fault.clone().with_hint(format!("`{module}` was read for {function}"))
        }
        Some(found) if found.role != Role::BuiltIn => {
            undefined(format!("`{module}` does not define {name}/{arity}"))
        }
        _ if coverage::is_lacking(&module.name(), &name.name()) => {
            Fault::fatal(format!("{function} is not a function that macrowalk has"))
                .with_hint("docs/lfe-library.md lists those it has")
        }
        _ if coverage::is_whole(&module.name()) => undefined(format!("OTP 25 has no {function}")),
        _ => undefined(format!("{function} cannot be called: no source of `{module}` was found")).with_hint(
            format!("macrowalk runs LFE source only; put {module}.lfe on the path with -I or ERL_LIBS"),
        ),
    }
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
        let title = if role == Role::Opened { Symbol::new(&format!("{name}/{arity}")) } else { key.plain() };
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
        machine.expand(form, Mode::EXPRESSION, scope, at.without_lineage())
    })
}

/// `module_info/1`, which the compiler adds to every module.
struct ModuleInfo(Rc<Module>);

impl Object for ModuleInfo {
    fn kind(&self) -> &str {
        "procedure"
    }

    fn label(&self) -> Option<String> {
        Some(format!("{}:module_info/1", self.0.name))
    }
}

impl Callable for ModuleInfo {
    fn call(&self, _: &mut Machine, args: Args) -> Outcome<Flow> {
        Ok(Flow::Return(match &*args.first().and_then(Term::as_name).ok_or_else(badarg)? {
            "module" => self.0.name.into(),
            "exports" => {
                let exported = self.0.functions.keys().filter(|it| self.0.exports.contains(it));
                let mut sorted: Vec<_> = exported.map(|(name, arity)| (name.name(), *arity)).collect();
                sorted.sort_unstable();
                Term::list(
                    sorted
                        .into_iter()
                        .map(|(name, arity)| Term::tuple([Term::symbol(&name), Term::count(arity)])),
                )
            }
            other => return Err(Fault::fatal(format!("macrowalk's `module_info` does not know `{other}`"))),
        }))
    }
}
