//! Programs that handle programs: `eval`, `macroexpand`, `$ENV` and `apply`.

use std::rc::Rc;

use super::compile::{Compiler, Home};
use super::errors::{badarg, describe, tagged};
use super::expand::{Callee, callee, function_definition, function_in};
use super::functions::{self, Named};
use super::{Lfe, modules, state, transformer};
use crate::machine::{
    Args, At, Builtin, Context, Definition, Env, Fault, Flow, Goal, Level, Limits, Machine, Meaning, Mode,
    Outcome, Pause, RootKind, Scope, Space,
};
use crate::project::Project;
use crate::term::{Maker, Symbol, Term};

/// The calls' worth of work that an expression may take while it is read.
const READ_TIME_FUEL: u64 = 1_000_000;

/// What a module offers here. `lfe`'s functions need no module name.
pub(super) static MODULES: &[(&str, &[Builtin])] = &[
    ("lfe", LFE),
    ("lfe_macro", LFE_MACRO),
    ("lfe_eval", LFE_EVAL),
    ("lfe_env", LFE_ENV),
    ("erlang", ERLANG),
];

pub(super) fn native(module: &str, name: &str, arity: usize) -> Option<&'static Builtin> {
    let (_, table) = MODULES.iter().find(|(known, _)| *known == module)?;
    table.iter().find(|builtin| builtin.name == name && builtin.arity.accepts(arity))
}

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
    Builtin::pure("macro-function", 1, "A macro's definition, or `()`.", |args| {
        Ok(scope(args, 1)?.macro_named(name(args)?).map_or(Term::NIL, |it| it.form.clone()))
    })
    .up_to(2),
    Builtin::pure("version", 0, "The version of LFE that macrowalk follows.", |_| Ok(Term::string("2.2.0"))),
];

static LFE_MACRO: &[Builtin] = &[
    Builtin::control("expand_expr_1", 2, "`#(yes form)` after one expansion, or `no`.", |m, args| {
        expand_call(m, &args, false, yes_or_no)
    }),
    Builtin::control("expand_expr", 2, "The same, until the form is no macro call.", |m, args| {
        expand_call(m, &args, true, yes_or_no)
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
    Builtin::pure("add_dynamic_func", 4, "Adds a function, given as a form.", add_function),
    Builtin::pure("add_lexical_func", 4, "Adds a function, given as a form.", add_function),
];

static LFE_ENV: &[Builtin] = &[
    Builtin::pure("new", 0, "An empty environment.", |_| Ok(Term::object(Scope::default()))),
    Builtin::pure("add_env", 2, "Both environments; the first wins.", |args| {
        let first = scope(args, 0)?;
        let all = first
            .definitions()
            .into_iter()
            .flat_map(|newest| newest.history().collect::<Vec<_>>().into_iter().rev());
        with(args, 1, all.map(|definition| Ok((**definition).clone())))
    }),
    Builtin::pure("add_vbinding", 3, "Adds a variable.", |args| {
        with(args, 2, [variable(&args[0], &args[1])])
    }),
    Builtin::pure("add_vbindings", 2, "Adds a list of `#(name value)`.", |args| {
        with(args, 1, each(&args[0], variable))
    }),
    Builtin::pure("is_vbound", 2, "Whether a variable is bound.", |args| {
        Ok(Term::truth(value_of(args)?.is_some()))
    }),
    Builtin::pure("get_vbinding", 2, "`#(yes value)` or `no`.", |args| {
        Ok(yes_or_no(value_of(args)?, &args[0]))
    }),
    Builtin::pure("fetch_vbinding", 2, "A variable's value.", |args| {
        value_of(args)?.ok_or_else(|| tagged("badkey", &args[0]))
    }),
    Builtin::pure("del_vbinding", 2, "Removes a variable.", |args| {
        let mut scope = scope(args, 1)?;
        scope.remove(name(args)?, Space::Variable);
        Ok(Term::object(scope))
    }),
    Builtin::pure("get_vars", 1, "The variables, as a map.", |args| {
        let scope = scope(args, 0)?;
        let entries = scope.definitions().into_iter().filter_map(|it| Some((it.name.clone(), value(it)?)));
        Ok(entries.collect::<crate::term::Map>().into())
    }),
    Builtin::pure("add_mbinding", 3, "Adds a macro, given as a form.", |args| {
        with(args, 2, [added_macro(&args[0], &args[1])])
    }),
    Builtin::pure("add_mbindings", 2, "Adds a list of `#(name form)`.", |args| {
        with(args, 1, each(&args[0], added_macro))
    }),
    Builtin::pure("is_mbound", 2, "Whether a macro is defined.", |args| {
        Ok(Term::truth(macro_of(args)?.is_some()))
    }),
    Builtin::pure("get_mbinding", 2, "`#(yes form)` or `no`.", |args| {
        Ok(yes_or_no(macro_of(args)?, &args[0]))
    }),
    Builtin::pure("add_fbinding", 4, "Adds a function, given as `#(dynamic_expr form)`.", add_function),
    Builtin::pure("is_fbound", 3, "Whether a function is defined.", |args| {
        Ok(Term::truth(function_of(args)?.is_some()))
    }),
    Builtin::pure("get_fbinding", 3, "`#(yes #(dynamic_expr form))` or `no`.", |args| {
        Ok(yes_or_no(function_of(args)?, &args[0]))
    }),
    Builtin::pure("add_record", 3, "Adds a record's fields.", |args| {
        with(args, 2, [Ok(Definition::new(&args[0], Meaning::Record, &args[1], Level::Local))])
    }),
    Builtin::pure("get_record", 2, "`#(yes fields)` or `no`.", |args| {
        Ok(yes_or_no(scope(args, 1)?.get(name(args)?, Space::Record).map(|it| it.form.clone()), &args[0]))
    }),
    Builtin::control("fold_macros", 3, "Folds `(lambda (name form acc) ...)` over the macros.", |m, args| {
        fold(m, &args, |it| it.transformer().map(|_| vec![it.form.clone()]))
    }),
    Builtin::control(
        "fold_vars",
        3,
        "Folds `(lambda (name value acc) ...)` over the variables.",
        |m, args| fold(m, &args, |it| value(it).map(|value| vec![value])),
    ),
    Builtin::control(
        "fold_funs",
        3,
        "Folds `(lambda (name arity function acc) ...)` over the functions.",
        |m, args| {
            fold(m, &args, |it| match it.meaning {
                Meaning::Function { arity } => Some(vec![Term::count(arity), dynamic(it)]),
                _ => None,
            })
        },
    ),
];

static ERLANG: &[Builtin] = &[
    Builtin::control("apply", 2, "Calls a function with a list of arguments.", |_, args| {
        Ok(Flow::apply(args[0].clone(), args[1].to_vec().ok_or_else(badarg)?))
    }),
    Builtin::control("apply", 3, "Calls a module's function with a list of arguments.", |m, args| {
        functions::call(m, &args[0], &args[1], args[2].to_vec().ok_or_else(badarg)?.into())
    }),
    Builtin::pure("is_function", 2, "Whether a value is a function of this arity.", |args| {
        Ok(Term::truth(functions::arity_of(&args[0]) == Some(args[1].as_count().ok_or_else(badarg)?)))
    }),
    Builtin::pure("make_fun", 3, "The function with this module, name and arity.", |args| {
        let parts = args[0].as_symbol().zip(args[1].as_symbol()).zip(args[2].as_count());
        parts.map(|((module, name), arity)| Named::value(module, name, arity, None)).ok_or_else(badarg)
    }),
    Builtin::pure(
        "fun_info",
        2,
        "A function's `arity` or `type`; a named one's `module` or `name` too.",
        function_info,
    ),
    Builtin::reading(
        "function_exported",
        3,
        "Whether a module that has been read exports a function.",
        |m, args| {
            let ((module, name), arity) =
                args[0].as_symbol().zip(args[1].as_symbol()).zip(args[2].as_count()).ok_or_else(badarg)?;
            let home = state(m).modules.get(&module).and_then(Option::as_ref);
            let is_exported = home.is_some_and(|it| {
                it.functions.contains_key(&(name, arity)) && it.exports.contains(&(name, arity))
            });
            Ok(Term::truth(is_exported || functions::native(module, name, arity).is_some()))
        },
    ),
];

fn function_info(args: &[Term]) -> Outcome {
    let arity = functions::arity_of(&args[0]).ok_or_else(badarg)?;
    let answer = match (args[1].as_name().ok_or_else(badarg)?, Named::of(&args[0])) {
        ("arity", _) => Term::count(arity),
        ("type", named) => Term::symbol(if named.is_some() { "external" } else { "local" }),
        ("module", Some(named)) => named.module.into(),
        ("name", Some(named)) => named.name.into(),
        (item, _) => {
            return Err(Fault::fatal(format!(
                "erlang:fun_info/2 cannot tell `{item}` of this function in macrowalk"
            )));
        }
    };
    Ok(Term::tuple([args[1].clone(), answer]))
}

/// The environment at `index`, or an empty one if there are fewer arguments.
fn scope(args: &[Term], index: usize) -> Outcome<Scope> {
    args.get(index)
        .map_or(Ok(Scope::default()), |env| env.downcast().cloned().ok_or_else(|| tagged("badrecord", env)))
}

fn name(args: &[Term]) -> Outcome<Symbol> {
    args[0].as_symbol().ok_or_else(badarg)
}

/// The environment at `index` with more definitions.
fn with(args: &[Term], index: usize, definitions: impl IntoIterator<Item = Outcome<Definition>>) -> Outcome {
    let mut scope = scope(args, index)?;
    for definition in definitions {
        scope.define(definition?);
    }
    Ok(Term::object(scope))
}

fn each(
    pairs: &Term,
    define: fn(&Term, &Term) -> Outcome<Definition>,
) -> impl Iterator<Item = Outcome<Definition>> {
    pairs.items().map(move |pair| match pair.as_tuple() {
        Some([name, meaning]) => define(name, meaning),
        _ => Err(badarg()),
    })
}

fn variable(name: &Term, value: &Term) -> Outcome<Definition> {
    Ok(Definition::new(name, Meaning::Variable(value.clone()), &Term::NIL, Level::Local))
}

fn added_macro(name: &Term, source: &Term) -> Outcome<Definition> {
    transformer::definition(name, source, Level::Local).ok_or_else(badarg)
}

fn add_function(args: &[Term]) -> Outcome {
    let source = args[2].as_tuple().and_then(|tagged| tagged.get(1)).unwrap_or(&args[2]);
    with(args, 3, [function_definition(&args[0], source, Level::Local).ok_or_else(badarg)])
}

pub(super) fn value(definition: &Definition) -> Option<Term> {
    match &definition.meaning {
        Meaning::Variable(value) => Some(value.clone()),
        _ => None,
    }
}

fn value_of(args: &[Term]) -> Outcome<Option<Term>> {
    Ok(scope(args, 1)?.get(name(args)?, Space::Variable).and_then(|it| value(it)))
}

fn macro_of(args: &[Term]) -> Outcome<Option<Term>> {
    Ok(scope(args, 1)?.macro_named(name(args)?).map(|it| it.form.clone()))
}

fn dynamic(function: &Definition) -> Term {
    Term::tuple([atom!("dynamic_expr"), function.form.clone()])
}

fn function_of(args: &[Term]) -> Outcome<Option<Term>> {
    Ok(function_in(&scope(args, 2)?, name(args)?, args[1].as_count().ok_or_else(badarg)?)
        .map(|it| dynamic(it)))
}

/// Calls the function in `args[0]` for each definition that `details` picks, in the order of names.
fn fold(
    machine: &mut Machine,
    args: &[Term],
    details: fn(&Definition) -> Option<Vec<Term>>,
) -> Outcome<Flow> {
    let scope = scope(args, 2)?;
    let mut definitions = scope.definitions();
    definitions.sort_by_key(|it| std::cmp::Reverse(it.name()));
    for (definition, details) in definitions.into_iter().filter_map(|it| Some((it, details(it)?))) {
        let (function, name) = (args[0].clone(), definition.name.clone());
        machine.then(move |_, so_far| {
            Flow::apply(function, std::iter::once(name).chain(details).chain([so_far]))
        });
    }
    Ok(Flow::Return(args[1].clone()))
}

/// Makes a function's result from the expansion, if there was one, and the form.
type Answer = fn(Option<Term>, &Term) -> Term;

fn untagged(expanded: Option<Term>, form: &Term) -> Term {
    expanded.unwrap_or_else(|| form.clone())
}

fn yes_or_no(found: Option<Term>, _: &Term) -> Term {
    found.map_or(atom!("no"), |found| Term::tuple([atom!("yes"), found]))
}

/// A form that a program built, as code. The macro that is running gets the credit.
fn as_code(machine: &Machine, form: &Term) -> Term {
    let maker = machine.running_macro().and_then(|call| call.step).map_or(Maker::Unrecorded, Maker::Step);
    form.clone().settled(maker).0
}

fn expand_call(machine: &mut Machine, args: &[Term], repeats: bool, answer: Answer) -> Outcome<Flow> {
    let (form, scope) = (as_code(machine, &args[0]), scope(args, 1)?);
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
                modules::load(machine, module)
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
    Ok(expand_requested(machine, &args[0], &scope(&args, 1)?))
}

fn expand_requested(machine: &mut Machine, form: &Term, scope: &Scope) -> Flow {
    let form = as_code(machine, form);
    let at = machine.root(&form, RootKind::Requested, scope);
    machine.expand(form, Mode::EXPRESSION, scope.clone(), at)
}

fn eval(machine: &mut Machine, args: Args) -> Outcome<Flow> {
    Ok(evaluate(machine, &args[0], &scope(&args, 1)?))
}

/// Expands and evaluates a form that sees `scope` alone.
pub(super) fn evaluate(machine: &mut Machine, form: &Term, scope: &Scope) -> Flow {
    evaluate_in(machine, form, Home::compile_time(scope), scope)
}

pub(super) fn evaluate_expanded(form: &Term, env: Env) -> Flow {
    Flow::Eval(Compiler::new(form, &env, false).expression(form, &env, 0), env)
}

fn evaluate_in(machine: &mut Machine, form: &Term, env: Env, scope: &Scope) -> Flow {
    machine.then(move |_, expanded| evaluate_expanded(&expanded, env));
    expand_requested(machine, form, scope)
}

pub(super) fn evaluate_at_prompt(machine: &mut Machine, form: &Term, env: &Env, scope: &Scope) -> Flow {
    let env = match (Home::of(env), &state(machine).shell) {
        (Some(_), _) => env.clone(),
        (None, Some(module)) if env.chain().next().is_none() => Home::of_module(module),
        (None, _) => Home::compile_time(scope).with(env.bindings(&machine.store)),
    };
    evaluate_in(machine, form, env, scope)
}

/// Evaluates `#.form` or the segments of `#B(...)` on a machine of its own, which sees no files.
pub(super) fn evaluate_constant(form: &Term) -> Result<Term, String> {
    let limits = Limits { fuel: READ_TIME_FUEL, ..Limits::default() };
    let context = Context::new(&Lfe, Rc::new(Project::new(None, Vec::new(), 0)), Goal::Run, limits);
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
