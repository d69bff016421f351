//! Finds the function behind a name among the modules written in Erlang: ours, a project's and the
//! installed OTP's. A module is read once for a program, and a function is compiled on its first call.

mod info;
mod missing;
#[cfg(test)]
mod tests;
#[cfg(any(test, fuzzing))]
pub(crate) mod whole;

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::beam::Beam;
use super::module::{Module, Provider};
use super::project::{ErlangFiles, Layout};
use super::stdlib::{coverage, find};
use super::values::function::FunctionId;
use super::{compile, system, testing};
use crate::machine::{Context, Env, Fault, Machine, Outcome, Procedure};
use crate::term::{Origin, SourceFile, SourceKind, Symbol, Term};
pub(crate) use info::ModuleInfo;
pub(crate) use missing::undefined;

/// Ours of these keep their data in a shape of their own, so OTP's are taken whole if they are there.
const BETTER_FROM_OTP: &[&str] = &["array", "gb_sets"];

/// `None` if there is no such module in Erlang.
type Found = Option<Outcome<Rc<Module>>>;

#[derive(Default)]
struct Loaded(RefCell<FxHashMap<Symbol, Found>>);

fn built_in(name: &str) -> Option<(&'static str, &'static str)> {
    let mut all = system::SOURCES.iter().chain([&testing::RUNNER]);
    all.find(|(file_name, _)| file_name.strip_suffix(".erl") == Some(name)).copied()
}

/// Whether the name is taken by a module of ours, so that no project is searched for it.
pub(crate) fn is_built_in(module: Symbol) -> bool {
    built_in(&module.name()).is_some() || module == sym!("$system")
}

/// Whether a global can only be one of the functions here, whatever other languages define.
pub(crate) fn claims(context: &Context, key: Symbol, id: FunctionId) -> bool {
    FunctionId::is_erlang_key(key)
        || is_built_in(id.module)
        || (id.module.name().is_among(BETTER_FROM_OTP) && module(context, id.module).is_some())
}

pub(crate) fn module(context: &Context, name: Symbol) -> Found {
    let loaded = context.project.memo(Loaded::default);
    let known = loaded.0.borrow().get(&name).cloned();
    known.unwrap_or_else(|| {
        let found = read(context, name).map(|module| module.map(Rc::new));
        loaded.0.borrow_mut().insert(name, found.clone());
        found
    })
}

fn read(context: &Context, name: Symbol) -> Option<Outcome<Module>> {
    if let Some((file_name, text)) = built_in(&name.name()) {
        let file = context.project.built_in(file_name, text);
        return Some(Module::of_source(context, name, &file, Provider::BuiltIn).map_err(Fault::from));
    }
    let layout = Layout::of(&context.project);
    let ErlangFiles { source, compiled, is_otp } = layout.find_erlang(&name.name())?;
    let from_source = source.map(|path| -> Outcome<Module> {
        let file = layout.load(&path).map_err(|error| Fault::fatal(error.to_string()))?;
        let provider = match file.kind() {
            _ if is_otp => Provider::Otp,
            SourceKind::User => Provider::User,
            _ => Provider::Dependency,
        };
        Ok(Module::of_source(context, name, &file, provider)?)
    });
    let provider = if is_otp { Provider::Otp } else { Provider::Dependency };
    let from_beam = || read_beam(context, &compiled?, provider);
    match from_source {
        None => from_beam(),
        // A library may need what only its own build supplies, such as a parse transform. The user's
        // `.beam` may be stale.
        Some(Err(fault))
            if !fault.place().is_some_and(|at| context.sources().kind_of(at) == Some(SourceKind::User)) =>
        {
            Some(from_beam().filter(Result::is_ok).unwrap_or(Err(fault)))
        }
        read => read,
    }
}

fn read_beam(context: &Context, path: &Path, provider: Provider) -> Option<Outcome<Module>> {
    let name = path.display().to_string();
    let read = || -> Outcome<Option<Module>> {
        let bytes = context.project.read_bytes(path).map_err(|error| Fault::fatal(error.to_string()))?;
        let beam = Beam::read(name.clone(), &bytes)
            .map_err(|why| Fault::fatal(format!("cannot read {name}: {why}")))?;
        Ok(beam.map(|beam| Module::of_beam(&context.project, beam, provider)).transpose()?)
    };
    read().transpose()
}

/// Whether the opened file is a module in Erlang.
pub(crate) fn is_erlang(file: &SourceFile) -> bool {
    file.name().ends_with(".erl")
}

/// Reads the opened file as the module that it declares, and logs each function that does not compile.
/// Gives the module's name.
pub(crate) fn open(machine: &mut Machine, file: &Rc<SourceFile>) -> Option<Symbol> {
    let context = machine.context().clone();
    let stem = Symbol::new(&Path::new(file.name()).file_stem().unwrap_or_default().to_string_lossy());
    let opened =
        context.project.memo(|| Module::of_source(&context, stem, file, Provider::User).map(Rc::new));
    let module = (*opened).clone().map_err(|error| machine.fail(error.into())).ok()?;
    context.project.memo(Loaded::default).0.borrow_mut().insert(module.name, Some(Ok(module.clone())));
    for function in module.functions(&context.project).unwrap_or_default() {
        compile::function(&context.project, &module, function)
            .err()
            .into_iter()
            .for_each(|it| machine.fail(it.into()));
    }
    Some(module.name)
}

/// Whether a call of `id` would find it here.
pub(crate) fn is_exported(context: &Context, id: FunctionId) -> bool {
    let (Some(Ok(module)), signature) = (module(context, id.module), (id.name, id.arity)) else {
        return false;
    };
    module.exports(signature) && module.function(&context.project, signature).is_ok_and(|it| it.is_some())
}

/// The function for a global's key, or why there is none.
pub(crate) fn function(context: &Context, key: Symbol, id: FunctionId) -> Outcome {
    let (FunctionId { name, arity, .. }, is_own) = (id, FunctionId::is_erlang_key(key));
    if id.module == sym!("$system") {
        let found = find(system::NATIVES, &name.name(), arity)
            .or_else(|| find(&[testing::NATIVES], &name.name(), arity));
        return found.map(Procedure::builtin).ok_or_else(|| missing::why(context, id, None));
    }
    let is_forbidden = coverage::is_forbidden(&id.module.name(), &name.name());
    let Some(module) =
        (!is_forbidden || is_built_in(id.module)).then(|| module(context, id.module)).flatten()
    else {
        return Err(missing::why(context, id, None));
    };
    let needed = |fault: Fault| fault.with_hint(format!("`{}` was read for {id}", id.module));
    let module = module.map_err(needed)?;
    match module.function(&context.project, (name, arity)).map_err(|error| needed(error.into()))? {
        Some(function) if is_own || module.exports((name, arity)) => {
            Ok(Procedure::closure(&compile::function(&context.project, &module, function)?, &Env::EMPTY))
        }
        Some(_) if module.provider != Provider::BuiltIn => {
            Err(undefined(format!("`{}` does not export {name}/{arity}", id.module)))
        }
        None if ModuleInfo::is_asked_by((name, arity)) => {
            let defined = module.functions(&context.project)?.into_iter().map(|it| (it.name, it.arity));
            let exports = defined.filter(|it| module.exports(*it)).chain([(name, 0), (name, 1)]).collect();
            Ok(ModuleInfo { name: module.name, exports, attributes: module.attributes.clone() }
                .into_function())
        }
        _ => Err(missing::why(context, id, Some(module.provider))),
    }
}

/// The name of each function of this arity that a module exports, placed at its definition.
pub(crate) fn exported(context: &Context, name: Symbol, arity: usize) -> Vec<Term> {
    let Some(Ok(module)) = module(context, name) else { return Vec::new() };
    let functions = module.functions(&context.project).unwrap_or_default().into_iter();
    let exported = functions.filter(|it| it.arity == arity && module.exports((it.name, arity)));
    exported.map(|it| Term::Symbol(it.name, Origin::source(it.pos))).collect()
}
