//! Calling functions, and asking about them.

use crate::dialect::erlang::values::errors::badarg;
use crate::dialect::erlang::values::function::{FunctionId, Named, arity_of, call};
use crate::machine::{Builtin, Fault, Flow, Outcome, Procedure};
use crate::term::Term;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::control("apply", 2, "Calls a function with a list of arguments.", |_, args| {
        Ok(Flow::apply(args[0].clone(), args[1].to_vec().ok_or_else(badarg)?))
    }),
    Builtin::control("apply", 3, "Calls a module's function with a list of arguments.", |m, args| {
        call(m, &args[0], &args[1], args[2].to_vec().ok_or_else(badarg)?.into())
    }),
    Builtin::pure("is_function", 2, "Whether a value is a function of this arity.", |args| {
        Ok(Term::truth(arity_of(&args[0]) == Some(args[1].as_count().ok_or_else(badarg)?)))
    }),
    Builtin::pure("make_fun", 3, "The function with this module, name and arity.", |args| {
        Ok(Named::value(FunctionId::of_terms(&args[0], &args[1], args[2].as_count())?, None))
    }),
    Builtin::pure(
        "fun_info",
        2,
        "A function's `arity`, `type`, `module` or `name`. A closure's last two are made up.",
        function_info,
    ),
];

fn function_info(args: &[Term]) -> Outcome {
    let arity = arity_of(&args[0]).ok_or_else(badarg)?;
    let id = || {
        let title = args[0]
            .downcast()
            .and_then(Procedure::lambda)
            .and_then(|lambda| FunctionId::of_key(lambda.name?));
        let unnamed = FunctionId { module: sym!("erl_eval"), name: sym!("-fun-"), arity };
        Named::of(&args[0]).map(|named| named.id).or(title).unwrap_or(unnamed)
    };
    let answer = match (&*args[1].as_name().ok_or_else(badarg)?, Named::of(&args[0])) {
        ("arity", _) => Term::count(arity),
        ("type", named) => Term::symbol(if named.is_some() { "external" } else { "local" }),
        ("module", _) => id().module.into(),
        ("name", _) => id().name.into(),
        (item, _) => {
            return Err(Fault::fatal(format!(
                "erlang:fun_info/2 cannot tell `{item}` of this function in macrowalk"
            )));
        }
    };
    Ok(Term::tuple([args[1].clone(), answer]))
}
