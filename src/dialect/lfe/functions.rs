//! Functions of modules, found on their first call and then kept among the machine's globals.

use std::rc::Rc;

use super::compile::{Compiler, Home};
use super::errors::{bad_arity, badarg, unbound};
use super::module::{Module, Role};
use super::{library, modules, reflection, state, state_mut};
use crate::machine::{
    Args, Builtin, Callable, Fault, Flow, Machine, Mode, Outcome, Procedure, Purity, RootKind,
};
use crate::term::{Object, Symbol, Term};

/// The mark of the aliases for calls from inside a module, which need no export.
const LOCAL: u32 = 0;

/// OTP's modules whose functions only compute.
const COMPUTING: &str = "array base64 binary dict filename gb_sets gb_trees io_lib lists maps math orddict ordsets \
    proplists queue re sets sofs string unicode uri_string";

/// What the function under a key does, if that is known without reading it.
pub(super) fn purity(key: Symbol) -> Option<Purity> {
    let name = key.name();
    let (module, function) = name.split_once(':').filter(|_| key.renames().is_none())?;
    let purity = if function.starts_with("foreach/") { Purity::Impure } else { Purity::Pure };
    COMPUTING.split_whitespace().any(|known| known == module).then_some(purity)
}

/// The global that holds `module:name/arity`.
pub(super) fn remote_key(module: Symbol, name: Symbol, arity: usize) -> Symbol {
    Symbol::new(&format!("{module}:{name}/{arity}"))
}

pub(super) fn local_key(module: Symbol, name: Symbol, arity: usize) -> Symbol {
    remote_key(module, name, arity).alias(LOCAL)
}

/// A function written in Rust.
pub(super) fn native(module: Symbol, name: Symbol, arity: usize) -> Option<&'static Builtin> {
    reflection::native(&module.name(), &name.name(), arity)
        .or_else(|| library::native(&module.name(), &name.name(), arity))
}

/// Finds the function that a key names; the machine's next value is the function.
pub(super) fn resolve(machine: &mut Machine, key: Symbol) -> Outcome<Flow> {
    let text = key.name();
    let parts = text.split_once(':').and_then(|(module, rest)| Some((module, rest.rsplit_once('/')?)));
    let parts = parts.and_then(|(module, (name, arity))| {
        Some((Symbol::new(module), Symbol::new(name), arity.parse().ok()?))
    });
    let (module, name, arity) = parts.ok_or_else(|| unbound(&key.into()))?;
    let is_local = key.renames().is_some();
    if let Some(builtin) = native(module, name, arity).filter(|_| !is_local) {
        return Ok(keep(machine, key, Procedure::builtin(builtin)));
    }
    let source = Symbol::new(library::source_name(&module.name(), &name.name(), arity));
    match state(machine).modules.get(&source).cloned() {
        None => {
            machine.then(move |machine, _| resolve(machine, key).into());
            Ok(modules::load(machine, source))
        }
        Some(Some(home)) if home.functions.contains_key(&(name, arity)) => {
            if is_local || home.exports.contains(&(name, arity)) {
                return Ok(compile(machine, key, home, name, arity));
            }
            Err(undefined(format!("`{module}` does not export {name}/{arity}")))
        }
        Some(Some(home)) if (&*name.name(), arity) == ("module_info", 1) && home.role != Role::BuiltIn => {
            Ok(keep(machine, key, Procedure::other(ModuleInfo(home))))
        }
        Some(home) => Err(missing(home.as_deref(), module, name, arity)),
    }
}

fn undefined(message: String) -> Fault {
    Fault::error(atom!("undef")).saying(format!("undef: {message}"))
}

/// Why `module:name/arity` cannot be called.
pub(super) fn missing(home: Option<&Module>, module: Symbol, name: Symbol, arity: usize) -> Fault {
    let function = format!("{module}:{name}/{arity}");
    if library::is_forbidden(&module.name(), &name.name()) {
        return Fault::fatal(format!(
            "{function} is not allowed: a program in macrowalk cannot use files, commands or the network"
        ));
    }
    match home {
        Some(Module { fault: Some(fault), .. }) => {
            fault.clone().with_hint(format!("`{module}` was read for {function}"))
        }
        Some(home) if home.role != Role::BuiltIn => {
            undefined(format!("`{module}` does not define {name}/{arity}"))
        }
        _ if library::is_lacking(&module.name(), &name.name()) => {
            Fault::fatal(format!("{function} is not a function that macrowalk has"))
                .with_hint("docs/lfe-library.md lists those it has")
        }
        _ if library::is_whole(&module.name()) => undefined(format!("OTP 25 has no {function}")),
        _ => undefined(format!("{function} cannot be called: no source of `{module}` was found")).with_hint(
            format!("macrowalk runs LFE source only; put {module}.lfe on the path with -I or ERL_LIBS"),
        ),
    }
}

fn keep(machine: &mut Machine, key: Symbol, function: Term) -> Flow {
    machine.globals.set(key, function.clone());
    Flow::Return(function)
}

fn compile(machine: &mut Machine, key: Symbol, home: Rc<Module>, name: Symbol, arity: usize) -> Flow {
    let Some((form, scope)) = home.functions.get(&(name, arity)).cloned() else {
        return Flow::Raise(badarg());
    };
    let (module, role) = (home.name, home.role);
    machine.then(move |machine, expanded| {
        let title = if role == Role::Opened { Symbol::new(&format!("{name}/{arity}")) } else { key.plain() };
        let env = Home::of_module(&home);
        let compiler = Compiler::new(&expanded, &env, role == Role::BuiltIn);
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

/// Calls `module:name` with `args`, reading the module first if need be.
pub(super) fn call(machine: &mut Machine, module: &Term, name: &Term, args: Args) -> Outcome<Flow> {
    let (module, name) = module.as_symbol().zip(name.as_symbol()).ok_or_else(badarg)?;
    call_key(machine, remote_key(module, name, args.len()), args)
}

fn call_key(machine: &mut Machine, key: Symbol, args: Args) -> Outcome<Flow> {
    if let Some(function) = machine.globals.get(key) {
        return Ok(Flow::apply(function.clone(), args));
    }
    machine.then(move |_, function| Flow::apply(function, args));
    resolve(machine, key)
}

/// A function value that is only a name: `#'lists:map/2`, or an operator at one arity.
pub(super) struct Named {
    pub(super) module: Symbol,
    pub(super) name: Symbol,
    pub(super) arity: usize,
    builtin: Option<Term>,
    key: Symbol,
}

impl Named {
    pub(super) fn value(
        module: Symbol,
        name: Symbol,
        arity: usize,
        builtin: Option<&'static Builtin>,
    ) -> Term {
        Procedure::other(Named {
            module,
            name,
            arity,
            builtin: builtin.map(Procedure::builtin),
            key: remote_key(module, name, arity),
        })
    }

    pub(super) fn of(function: &Term) -> Option<&Named> {
        match function.downcast()? {
            Procedure::Other(callable) => (&**callable as &dyn Object).downcast(),
            _ => None,
        }
    }
}

impl Object for Named {
    fn kind(&self) -> &'static str {
        "procedure"
    }

    fn label(&self) -> Option<String> {
        Some(self.key.to_string())
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<Named>().is_some_and(|other| self.key == other.key)
    }
}

impl Callable for Named {
    fn call(&self, machine: &mut Machine, args: Args) -> Outcome<Flow> {
        match &self.builtin {
            _ if args.len() != self.arity => {
                Err(bad_arity(Named::value(self.module, self.name, self.arity, None), &args, self.arity))
            }
            Some(builtin) => Ok(Flow::apply(builtin.clone(), args)),
            None => call_key(machine, self.key, args),
        }
    }
}

/// `module_info/1`, which the compiler adds to every module.
struct ModuleInfo(Rc<Module>);

impl Object for ModuleInfo {
    fn kind(&self) -> &'static str {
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

/// How many arguments a function value takes.
pub(super) fn arity_of(function: &Term) -> Option<usize> {
    match function.downcast()? {
        Procedure::Closure(lambda, _) => lambda.clauses.list.first().map(|clause| clause.arity.least),
        Procedure::Builtin(builtin) => Some(builtin.arity.least),
        Procedure::Other(_) => Named::of(function).map(|named| named.arity),
    }
}
