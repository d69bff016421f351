//! Predefined macros for expressions.

use crate::dialect::lfe::forms::{bad_form, quoted, remote_call};
use crate::dialect::lfe::state::state_mut;
use crate::machine::{Flow, Machine, Outcome, Scope};
use crate::term::{Maker, Term};

/// `cadr` and its kin.
pub(super) fn accessor(call: &Term) -> Outcome {
    let name = call.head_name();
    let path = name.trim_start_matches('c').trim_end_matches('r');
    let operand = call.nth(1).cloned().unwrap_or_default();
    Ok(path
        .chars()
        .rev()
        .fold(operand, |inner, side| list![if side == 'a' { atom!("car") } else { atom!("cdr") }, inner]))
}

pub(super) fn list_star(call: &Term) -> Outcome {
    let operands = call.skip(1).to_vec().ok_or_else(|| bad_form(call, "its operands are a dotted list"))?;
    Ok(operands.into_iter().rev().reduce(|rest, item| list![atom!("cons"), item, rest]).unwrap_or_default())
}

/// `let*` and `flet*`: one `binder` for each binding.
pub(super) fn nest(call: &Term, binder: &str) -> Outcome {
    let malformed = || bad_form(call, "it takes a list of bindings and a body");
    let ([_, bindings], body) = call.leading().ok_or_else(malformed)?;
    let (binder, innermost) = (Term::symbol(binder), Term::cons(atom!("progn"), body.clone()));
    let bindings = bindings.to_vec().ok_or_else(malformed)?;
    Ok(bindings.into_iter().rev().fold(innermost, |inner, binding| list![&binder, list![binding], inner]))
}

pub(super) fn receive_any(call: &Term) -> Outcome {
    let timeout = match call.skip(1).to_vec().as_deref() {
        Some([]) => None,
        Some([time]) => Some(list![atom!("after"), time, list![atom!("exit"), quoted(atom!("timeout"))]]),
        Some([time, default]) => Some(list![atom!("after"), time, default]),
        _ => return Err(bad_form(call, "it takes at most a time and a default")),
    };
    Ok(Term::list([atom!("receive"), list![atom!("omega"), atom!("omega")]].into_iter().chain(timeout)))
}

/// `(module:function ...)`. Both halves keep the place of the whole name.
pub(super) fn qualified(call: &Term) -> Outcome {
    let (module, name, arguments) = remote_call(call).ok_or_else(|| bad_form(call, "it names no module"))?;
    let origin = call.car().unwrap_or(call).origin().by(Maker::Fresh);
    Ok(Term::list_onto(
        [atom!(":"), Term::Symbol(module, origin), Term::Symbol(name, origin)],
        arguments.clone(),
    ))
}

pub(super) fn colon(call: &Term) -> Outcome {
    let ([_, module, name], arguments) =
        call.leading().ok_or_else(|| bad_form(call, "it takes a module and a function"))?;
    Ok(Term::list_onto([atom!("call"), quoted(module), quoted(name)], arguments.clone()))
}

fn next_number(counter: &mut u64) -> u64 {
    std::mem::replace(counter, *counter + 1)
}

pub(super) fn fun(machine: &mut Machine, call: &Term, _: &Scope) -> Outcome<Flow> {
    let malformed = || bad_form(call, "it takes a function's name and its arity, 0 to 255");
    let (callee, arity) = match call.skip(1).to_vec().as_deref() {
        Some([name, arity]) => (vec![name.clone()], arity.as_count()),
        Some([module, name, arity]) => (vec![atom!("call"), quoted(module), quoted(name)], arity.as_count()),
        _ => return Err(malformed()),
    };
    let arity = arity.filter(|arity| *arity < 256).ok_or_else(malformed)?;
    let counter = &mut state_mut(machine).expander.variables;
    let parameter = |rest, _| Term::cons(Term::symbol(&format!("|-{}-|", next_number(counter))), rest);
    let parameters = (0..arity).fold(Term::NIL, parameter);
    Ok(Flow::Return(list![atom!("lambda"), &parameters, Term::list_onto(callee, parameters.clone())]))
}

pub(super) fn do_loop(machine: &mut Machine, call: &Term, _: &Scope) -> Outcome<Flow> {
    let malformed = || bad_form(call, "it takes ((variable first next) ...), (test result) and a body");
    let ([_, variables, ending], body) = call.leading().ok_or_else(malformed)?;
    let [test, result] = ending.exactly().ok_or_else(malformed)?;
    let variables: Vec<[&Term; 3]> =
        variables.items().map(Term::exactly).collect::<Option<_>>().ok_or_else(malformed)?;
    let column = |index: usize| Term::list(variables.iter().map(|variable| variable[index].clone()));
    let name = Term::symbol(&format!("do$^{}", next_number(&mut state_mut(machine).expander.loops)));
    let state = list![atom!("do-state"), Term::cons(atom!("progn"), body.clone())];
    let again = list![atom!("let"), list![state], Term::cons(name.clone(), column(2))];
    let function = list![atom!("lambda"), column(0), list![atom!("if"), test, result, again]];
    Ok(Flow::Return(list![
        atom!("letrec-function"),
        list![list![&name, function]],
        Term::cons(name, column(1))
    ]))
}
