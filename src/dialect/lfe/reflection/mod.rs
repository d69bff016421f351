//! Programs that handle programs: `eval`, `macroexpand`, and `$ENV`.

mod environment;

use std::rc::Rc;

use super::compile::{as_code, evaluate, expand_requested};
use super::definitions::Callee;
use super::errors::describe;
use super::expand::callee;
use super::forms::{is_reserved, pattern_variables, quoted, split_guard};
use super::library::{self, Natives};
use super::{loader, predefined};
use crate::dialect::erlang::stdlib::{compiler::is_among, find};
use crate::dialect::erlang::values::errors::badarg;
use crate::machine::{
    Args, At, Builtin, Context, Dialect, Flow, Goal, Limits, Machine, Outcome, Pause, RootKind, Scope,
};
use crate::project::Project;
use crate::sorting::Sorting;
use crate::term::Term;
use environment::{add_function, macro_source, scope, yes_or_no};

/// The calls' worth of work that an expression may take while it is read.
const READ_TIME_FUEL: u64 = 1_000_000;

/// `lfe`'s functions need no module name.
pub(super) static NATIVES: Natives = Natives(&[
    ("lfe", &[LFE]),
    ("lfe_macro", &[LFE_MACRO]),
    ("lfe_eval", &[LFE_EVAL]),
    ("lfe_env", &[environment::FUNCTIONS]),
    ("lfe_internal", &[LFE_INTERNAL]),
    ("erlang", &[loader::ERLANG]),
    ("code", &[loader::CODE]),
]);

static LFE: &[Builtin] = &[
    Builtin::control("eval", 1, "Evaluates a form, in an environment if one is given.", eval).up_to(2),
    Builtin::control("macroexpand-1", 1, "Expands a macro call once.", |m, args| {
        expand_call(m, &args, false, untagged)
    })
    .up_to(2),
    Builtin::control("macroexpand", 1, "Expands a form until it is no macro call.", |m, args| {
        expand_call(m, &args, true, untagged)
    })
    .up_to(2),
    Builtin::control("macroexpand-all", 1, "Expands every macro call in a form.", expand_all).up_to(2),
    Builtin::reading("macro-function", 1, "A macro's definition, or `()`.", |m, args| {
        Ok(macro_source(m, args)?.unwrap_or(Term::NIL))
    })
    .up_to(2),
    Builtin::pure("version", 0, "The version of LFE that macrowalk follows.", |_| Ok(Term::string("2.2.0"))),
];

static LFE_MACRO: &[Builtin] = &[
    Builtin::control("expand_expr_1", 2, "`#(yes form)` after one expansion, or `no`.", |m, args| {
        expand_call(m, &args, false, |found, _| yes_or_no(found))
    }),
    Builtin::control("expand_expr", 2, "The same, until the form is no macro call.", |m, args| {
        expand_call(m, &args, true, |found, _| yes_or_no(found))
    }),
    Builtin::control("expand_expr_all", 2, "Expands every macro call in a form.", expand_all),
];

static LFE_EVAL: &[Builtin] = &[
    Builtin::control("expr", 1, "Evaluates a form, in an environment if one is given.", eval).up_to(2),
    Builtin::control("body", 1, "Evaluates a list of forms in order.", |m, mut args| {
        args[0] = Term::cons(atom!("progn"), args[0].clone());
        eval(m, args)
    })
    .up_to(2),
    Builtin::control("apply", 2, "Calls the function that a form stands for.", |m, args| {
        let arguments = args[1].to_vec().ok_or_else(badarg)?;
        m.then(move |_, function| Flow::apply(function, arguments));
        Ok(evaluate(m, &args[0], &scope(&args, 2)?))
    })
    .up_to(3),
    Builtin::control("gexpr", 1, "Evaluates a guard expression.", eval).up_to(2),
    Builtin::control("guard", 1, "Whether a list of guard tests holds.", |m, mut args| {
        let holds = list![atom!("_"), Term::cons(atom!("when"), args[0].clone()), quoted(Term::truth(true))];
        args[0] = list![atom!("case"), Term::NIL, holds, list![atom!("_"), quoted(Term::truth(false))]];
        eval(m, args)
    })
    .up_to(2),
    Builtin::control("match", 3, "`#(yes bindings)` if a pattern matches a value, or `no`.", |m, args| {
        Ok(evaluate(m, &matching(&args[0], &args[1], None, None), &scope(&args, 2)?))
    }),
    Builtin::control(
        "match_when",
        4,
        "The same with a clause's guard: `#(yes body bindings)`.",
        |m, args| {
            let (guard, body) = split_guard(&args[2]);
            Ok(evaluate(m, &matching(&args[0], &args[1], guard, Some(body)), &scope(&args, 3)?))
        },
    ),
    Builtin::pure("add_dynamic_func", 4, "Adds a function, given as a form.", add_function),
    Builtin::pure("add_lexical_func", 4, "Adds a function, given as a form.", add_function),
];

static LFE_INTERNAL: &[Builtin] = &[
    Builtin::pure("is_core_form", 1, "Whether a name is one that no macro can replace.", |args| {
        Ok(Term::truth(is_reserved(args[0].as_symbol().ok_or_else(badarg)?)))
    }),
    Builtin::pure("is_lfe_bif", 2, "Whether a function of `lfe` needs no module name.", |args| {
        is_among(args, |name, arity| name != "version" && find(&[LFE], name, arity).is_some())
    }),
    Builtin::pure("is_erl_bif", 2, "Whether a function of `erlang` needs no module name.", |args| {
        is_among(args, library::is_auto_imported)
    }),
    Builtin::pure("is_guard_bif", 2, "Whether a guard may call it.", |args| {
        is_among(args, library::is_guard_function)
    }),
];

/// An expression for `#(yes body bindings)`, without the body if there is none, or else `no`.
fn matching(pattern: &Term, value: &Term, guard: Option<&Term>, body: Option<&Term>) -> Term {
    let binding = |name: Term| list![atom!("tuple"), quoted(&name), name];
    let mut names = pattern_variables(pattern);
    names.order_by_key(Term::as_name);
    let bindings = Term::list(names.into_iter().map(binding));
    let answer = [atom!("tuple"), quoted(atom!("yes"))].into_iter().chain(body.map(quoted));
    let answer = Term::list(answer.chain([Term::cons(atom!("list"), bindings)]));
    let clause = Term::list([pattern].into_iter().chain(guard).cloned().chain([answer]));
    list![atom!("case"), quoted(value), clause, list![atom!("_"), quoted(atom!("no"))]]
}

/// Makes a function's result from the expansion, if there was one, and the form.
type Answer = fn(Option<Term>, &Term) -> Term;

fn untagged(expanded: Option<Term>, form: &Term) -> Term {
    expanded.unwrap_or_else(|| form.clone())
}

fn expand_call(machine: &mut Machine, args: &[Term], repeats: bool, answer: Answer) -> Outcome<Flow> {
    let (form, scope) = (as_code(machine, &args[0]), scope(args, 1)?);
    predefined::start_afresh(machine);
    let at = machine.root(&form, RootKind::Requested, &scope);
    Ok(Outermost { scope, repeats, answer }.expand(machine, form, at, false))
}

/// Expands only the outermost call of a form.
#[derive(Clone)]
struct Outermost {
    scope: Scope,
    repeats: bool,
    answer: Answer,
}

impl Outermost {
    fn expand(self, machine: &mut Machine, form: Term, at: At, is_result: bool) -> Flow {
        match if is_result && !self.repeats { None } else { callee(machine, &form, &self.scope) } {
            None => Flow::Return((self.answer)(is_result.then(|| form.clone()), &form)),
            Some(Callee::Unread(module)) => {
                machine.then(move |machine, _| self.expand(machine, form, at, is_result));
                loader::load(machine, module)
            }
            Some(Callee::Macro(definition)) => {
                let (scope, outer) = (self.scope.clone(), at.clone());
                machine.then(move |machine, result| {
                    let at = machine.produced_at().unwrap_or(outer);
                    self.expand(machine, result, at, true)
                });
                machine.step(form, definition, scope, at, None)
            }
        }
    }
}

fn expand_all(machine: &mut Machine, args: Args) -> Outcome<Flow> {
    let scope = scope(&args, 1)?;
    predefined::start_afresh(machine);
    Ok(expand_requested(machine, &args[0], &scope))
}

fn eval(machine: &mut Machine, args: Args) -> Outcome<Flow> {
    Ok(evaluate(machine, &args[0], &scope(&args, 1)?))
}

/// Evaluates `#.form` or the segments of `#B(...)` on a machine of its own, which sees no files.
pub(super) fn evaluate_constant(lfe: &'static dyn Dialect, form: &Term) -> Result<Term, String> {
    let limits = Limits { fuel: READ_TIME_FUEL, ..Limits::default() };
    let context = Context::new(lfe, Rc::new(Project::new(None, Vec::new(), 0)), Goal::Run, limits);
    let mut machine =
        Machine::new(Rc::new(context)).fork(|machine| evaluate(machine, form, &Scope::default()));
    if machine.run(u64::MAX, READ_TIME_FUEL) != Pause::Halted {
        return Err("it takes too long to evaluate".into());
    }
    let Some(failure) = machine.log().and_then(|log| log.failures.first()) else {
        return Ok(machine.result().map(Term::to_data).unwrap_or_default());
    };
    let described = || failure.fault.exception().map(|(class, reason)| describe(class, reason));
    Err(failure
        .fault
        .message()
        .map(str::to_owned)
        .or_else(described)
        .unwrap_or_else(|| "its expansion does not end".into()))
}
