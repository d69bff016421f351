//! Takes a whole input at once, where a program would take only what it calls: for tests and fuzzing.

use std::rc::Rc;

use crate::dialect::erlang::beam::Beam;
use crate::dialect::erlang::compile;
use crate::dialect::erlang::module::{Module, Provider};
use crate::machine::{Context, Fault, Outcome};
use crate::term::SourceFile;

/// Gives the name and arity of each function.
pub(super) fn compile_all(context: &Context, module: &Module) -> Outcome<Vec<String>> {
    let compile =
        |it| compile::function(&context.project, module, it).map(|_| format!("{}/{}", it.name, it.arity));
    Ok(module.functions(&context.project)?.into_iter().map(compile).collect::<Result<_, _>>()?)
}

pub(crate) fn compile_source(context: &Context, file: &Rc<SourceFile>) -> Outcome<Vec<String>> {
    compile_all(context, &Module::of_source(context, sym!("input"), file, Provider::User)?)
}

pub(crate) fn compile_beam(context: &Context, bytes: &[u8]) -> Outcome<Vec<String>> {
    let beam = Beam::read("input.beam".into(), bytes).map_err(Fault::fatal)?;
    let beam = beam.ok_or_else(|| Fault::fatal("it has no debug information in Erlang"))?;
    compile_all(context, &Module::of_beam(&context.project, beam, Provider::Dependency)?)
}
