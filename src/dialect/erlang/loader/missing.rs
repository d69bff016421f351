//! Why a function cannot be called, and what to do about it.

use crate::dialect::erlang::module::Provider;
use crate::dialect::erlang::project::Layout;
use crate::dialect::erlang::stdlib::coverage;
use crate::dialect::erlang::values::function::FunctionId;
use crate::machine::{Context, Fault};

const INSTALL: &str = "macrowalk loads it from an installed Erlang/OTP: install one (on Debian, erlang-base and \
                       erlang-src), or name its folder with --otp DIR";

pub(crate) fn undefined(message: String) -> Fault {
    Fault::error(atom!("undef")).saying(format!("undef: {message}"))
}

/// `provider` is that of the module, if it was found. Only what real Erlang would not find either is an
/// `undef`, which a program can catch.
pub(super) fn why(context: &Context, function: FunctionId, provider: Option<Provider>) -> Fault {
    let (FunctionId { module, name, arity }, layout) = (function, Layout::of(&context.project));
    let (module, name) = (module.name(), name.name());
    if coverage::is_forbidden(&module, &name) {
        return Fault::fatal(format!(
            "{function} is not allowed: a program in macrowalk cannot write files, run commands or use the network"
        ));
    }
    let lacking = || Fault::fatal(format!("{function} is not a function that macrowalk has"));
    match provider {
        Some(Provider::BuiltIn) => return lacking().with_hint("docs/lfe-library.md lists those it has"),
        Some(Provider::Otp) => return undefined(format!("OTP {} has no {function}", layout.release())),
        Some(_) => return undefined(format!("`{module}` does not define {name}/{arity}")),
        None => {}
    }
    let unfound = |why: &str| undefined(format!("{function} cannot be called: {why}"));
    match (layout.find_erlang(&module).and_then(|files| files.compiled), layout.find_grammar(&module)) {
        (Some(beam), _) if !module.starts_with("lfe") => unfound(&format!("{} has no debug information in Erlang", beam.display()))
            .with_hint("put its source on the path with -I or ERL_LIBS, or compile it with debug_info; OTP's is in erlang-src"),
        (_, Some(grammar)) => unfound(&format!("`{module}` is generated from {}", grammar.display()))
            .with_hint("`rebar3 compile` writes its .erl file"),
        _ if coverage::is_lacking(&module, &name) => match module.starts_with("lfe") {
            true => lacking().with_hint("docs/lfe-library.md lists those it has"),
            false => lacking().with_hint(INSTALL),
        },
        _ if coverage::is_whole(&module) => undefined(format!("OTP 25 has no {function}")),
        _ => {
            let hint = "put its source on the path with -I or ERL_LIBS, or fetch it with `rebar3 get-deps`";
            let otp = if layout.has_otp() { String::new() } else { format!("\nif it is OTP's, {INSTALL}") };
            unfound(&format!("no source of `{module}` was found")).with_hint(format!("{hint}{otp}"))
        }
    }
}
