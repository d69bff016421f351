//! `lfe_env`: what a macro can ask of `$ENV`, and the changed copies that it can make.

use std::rc::Rc;

use crate::dialect::erlang::values::errors::{badarg, tagged};
use crate::dialect::lfe::definitions::{arity, function_definition, function_in, in_force, value};
use crate::dialect::lfe::forms::quoted;
use crate::dialect::lfe::predefined::{PLACE_MACROS, place_value};
use crate::dialect::lfe::transformer;
use crate::machine::{Builtin, Definition, Flow, Level, Machine, Meaning, Outcome, Scope, Space};
use crate::sorting::Sorting;
use crate::term::{Map, Symbol, Term, meter};

pub(super) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("new", 0, "An empty environment.", |_| Ok(Term::object(Scope::default()))),
    Builtin::pure("add_env", 2, "Both environments; the first wins.", |args| {
        let first = scope(args, 0)?;
        let all = first.definitions().into_iter().flat_map(in_force);
        with(args, 1, all.map(|definition| Ok((**definition).clone())))
    }),
    Builtin::pure("add_vbinding", 3, "Adds a variable.", |args| with(args, 2, [variable(&args[..2])])),
    Builtin::pure("add_vbindings", 2, "Adds a list of `#(name value)`.", |args| add_each(args, variable)),
    Builtin::pure("is_vbound", 2, "Whether a variable is bound.", |args| {
        Ok(Term::truth(value_of(args)?.is_some()))
    }),
    Builtin::pure("get_vbinding", 2, "`#(yes value)` or `no`.", |args| value_of(args).map(yes_or_no)),
    Builtin::pure("fetch_vbinding", 2, "A variable's value.", |args| {
        value_of(args)?.ok_or_else(|| tagged("badkey", &args[0]))
    }),
    Builtin::pure("del_vbinding", 2, "Removes a variable.", |args| {
        let mut scope = scope(args, 1)?;
        scope.remove(name(args)?, Space::Variable);
        Ok(Term::object(scope))
    }),
    Builtin::pure("add_mbinding", 3, "Adds a macro, given as a form.", |args| {
        with(args, 2, [added_macro(&args[..2])])
    }),
    Builtin::pure("add_mbindings", 2, "Adds a list of `#(name form)`.", |args| add_each(args, added_macro)),
    Builtin::reading("is_mbound", 2, "Whether a macro is defined.", |m, args| {
        Ok(Term::truth(macro_source(m, args)?.is_some()))
    }),
    Builtin::reading("get_mbinding", 2, "`#(yes form)` or `no`.", |m, args| {
        macro_source(m, args).map(yes_or_no)
    }),
    Builtin::pure("add_fbinding", 4, "Adds a function, given as `#(dynamic_expr form)`.", add_function),
    Builtin::pure("add_fbindings", 2, "Adds a list of `#(name arity function)`.", |args| {
        add_each(args, function)
    }),
    Builtin::pure("add_ibinding", 5, "Adds a module's function under a local name.", |args| {
        let arity = args[2].as_count().filter(|arity| *arity < 256).ok_or_else(badarg)?;
        let parameters = Term::list((0..arity).map(|index| Term::symbol(&format!("argument-{index}"))));
        let call = Term::list_onto([atom!("call"), quoted(&args[0]), quoted(&args[1])], parameters.clone());
        with(
            args,
            4,
            [function(&[args[3].clone(), args[2].clone(), list![atom!("lambda"), parameters, call]])],
        )
    }),
    Builtin::pure("is_fbound", 3, "Whether a function is defined.", |args| {
        Ok(Term::truth(function_of(args)?.is_some()))
    }),
    Builtin::pure("get_fbinding", 3, "`#(yes #(dynamic_expr form))` or `no`.", |args| {
        function_of(args).map(yes_or_no)
    }),
    Builtin::pure("add_record", 3, "Adds a record's fields.", |args| with(args, 2, [record(&args[..2])])),
    Builtin::pure("get_record", 2, "`#(yes fields)` or `no`.", |args| {
        Ok(yes_or_no(scope(args, 1)?.get(name(args)?, Space::Record).map(|it| it.form.clone())))
    }),
    Builtin::pure("get_vars", 1, "The variables, as a map.", |args| {
        Ok(table(&scope(args, 0)?, |it| value(it)))
    }),
    Builtin::pure("get_recs", 1, "The records, as a map.", |args| {
        Ok(table(&scope(args, 0)?, |it| fields(it)))
    }),
    Builtin::reading("get_funs", 1, "The macros and functions, as a map.", |m, args| {
        Ok(table(&as_compiler_has_it(m, scope(args, 0)?), operator_entry))
    }),
    Builtin::pure("clr_vars", 1, "Removes the variables.", |args| without(&args[0], Space::Variable)),
    Builtin::pure("clr_recs", 1, "Removes the records.", |args| without(&args[0], Space::Record)),
    Builtin::pure("clr_funs", 1, "Removes the macros and functions.", |args| {
        without(&args[0], Space::Operator)
    }),
    Builtin::pure("set_vars", 2, "Replaces the variables by those of a map.", |args| {
        replace(args, Space::Variable, |entry| vec![variable(entry)])
    }),
    Builtin::pure("set_recs", 2, "Replaces the records by those of a map.", |args| {
        replace(args, Space::Record, |entry| vec![record(entry)])
    }),
    Builtin::pure("set_funs", 2, "Replaces the macros and functions by those of a map.", |args| {
        replace(args, Space::Operator, operators)
    }),
    Builtin::control("fold_macros", 3, "Folds `(lambda (name form acc) ...)` over the macros.", |m, args| {
        fold(m, &args, |it| it.transformer().map(|_| vec![it.form.clone()]))
    }),
    Builtin::control(
        "fold_vars",
        3,
        "Folds `(lambda (name value acc) ...)` over the variables.",
        |m, args| fold(m, &args, |it| Some(vec![value(it)?])),
    ),
    Builtin::control(
        "fold_recs",
        3,
        "Folds `(lambda (name fields acc) ...)` over the records.",
        |m, args| fold(m, &args, |it| Some(vec![fields(it)?])),
    ),
    Builtin::control(
        "fold_funs",
        3,
        "Folds `(lambda (name arity function acc) ...)` over the functions.",
        |m, args| fold(m, &args, |it| Some(vec![Term::count(arity(it)?), dynamic(it)])),
    ),
];

/// The environment at `index`, or an empty one if there are fewer arguments.
pub(super) fn scope(args: &[Term], index: usize) -> Outcome<Scope> {
    args.get(index)
        .map_or(Ok(Scope::default()), |env| env.downcast().cloned().ok_or_else(|| tagged("badrecord", env)))
}

fn name(args: &[Term]) -> Outcome<Symbol> {
    args[0].as_symbol().ok_or_else(badarg)
}

pub(super) fn yes_or_no(found: Option<Term>) -> Term {
    found.map_or(atom!("no"), |found| Term::tuple([atom!("yes"), found]))
}

/// LFE keeps `FILE`, `FUNCTION_NAME` and `FUNCTION_ARITY` in the environment that it hands a macro.
/// Here they are predefined, so that all of a file's functions can share one environment.
fn as_compiler_has_it(machine: &Machine, mut scope: Scope) -> Scope {
    let running = machine.running_macro().and_then(|call| call.definition.name.as_symbol());
    if running.is_none_or(|name| scope.macro_named(name).is_none()) {
        return scope;
    }
    let is_module = scope.macro_named(sym!("MODULE")).is_some();
    for name in PLACE_MACROS.into_iter().filter(|name| is_module || *name != "FILE") {
        let Some(value) = place_value(machine, name) else { continue };
        let body = if value.is_pair() { list![atom!("backquote"), value] } else { value };
        let source = list![atom!("match-lambda"), list![list![list![atom!("list")], atom!("$ENV")], body]];
        if let Some(definition) = transformer::definition(&Term::symbol(name), &source, Level::Predefined) {
            scope.define(definition);
        }
    }
    scope
}

/// The environment at `index` with more definitions.
fn with(args: &[Term], index: usize, definitions: impl IntoIterator<Item = Outcome<Definition>>) -> Outcome {
    let mut scope = scope(args, index)?;
    for definition in definitions {
        meter::charge_bytes(size_of::<Definition>());
        scope.define(definition?);
    }
    Ok(Term::object(scope))
}

fn without(environment: &Term, space: Space) -> Outcome {
    let mut scope = scope(std::slice::from_ref(environment), 0)?;
    let names: Vec<Symbol> = scope.definitions().iter().filter_map(|it| it.name.as_symbol()).collect();
    meter::charge_bytes(names.len() * size_of::<Definition>());
    names.into_iter().for_each(|name| scope.remove(name, space));
    Ok(Term::object(scope))
}

fn add_each(args: &[Term], define: fn(&[Term]) -> Outcome<Definition>) -> Outcome {
    with(args, 1, args[0].items().map(|entry| define(entry.as_tuple().unwrap_or_default())))
}

fn replace(args: &[Term], space: Space, define: fn(&[Term]) -> Vec<Outcome<Definition>>) -> Outcome {
    let entries = args[0].as_map().ok_or_else(|| tagged("badmap", &args[0]))?.iter();
    with(&[without(&args[1], space)?], 0, entries.flat_map(|(name, it)| define(&[name.clone(), it.clone()])))
}

fn variable(entry: &[Term]) -> Outcome<Definition> {
    let [name, value] = entry else { return Err(badarg()) };
    Ok(Definition::new(name, Meaning::Variable(value.clone()), &Term::NIL, Level::Local))
}

fn record(entry: &[Term]) -> Outcome<Definition> {
    let [name, fields] = entry else { return Err(badarg()) };
    Ok(Definition::new(name, Meaning::Record, fields, Level::Local))
}

fn added_macro(entry: &[Term]) -> Outcome<Definition> {
    let [name, source] = entry else { return Err(badarg()) };
    transformer::definition(name, source, Level::Local).ok_or_else(badarg)
}

/// Anything will do for the function where it is added only to hide a macro.
fn function(entry: &[Term]) -> Outcome<Definition> {
    let [name, arity, function] = entry else { return Err(badarg()) };
    let source = function.as_tuple().and_then(|tagged| tagged.get(1)).unwrap_or(function);
    let opaque =
        || Some(Definition::new(name, Meaning::Function { arity: arity.as_count()? }, source, Level::Local));
    function_definition(name, source, Level::Local).or_else(opaque).ok_or_else(badarg)
}

pub(super) fn add_function(args: &[Term]) -> Outcome {
    with(args, 3, [function(&args[..3])])
}

/// `#(macro form)`, or `#(function (#(arity function) ...))`.
fn operator_entry(newest: &Rc<Definition>) -> Option<Term> {
    if newest.transformer().is_some() {
        return Some(Term::tuple([atom!("macro"), newest.form.clone()]));
    }
    arity(newest)?;
    let entry = |it: &Rc<Definition>| Some(Term::tuple([Term::count(arity(it)?), dynamic(it)]));
    Some(Term::tuple([atom!("function"), Term::list(in_force(newest).into_iter().filter_map(entry))]))
}

/// The definitions that a name and its `operator_entry` stand for.
fn operators(entry: &[Term]) -> Vec<Outcome<Definition>> {
    let named = |rest: &[Term]| [&entry[..1], rest].concat();
    match entry[1].as_tuple() {
        Some([tag, source]) if tag.is("macro") => vec![added_macro(&named(std::slice::from_ref(source)))],
        Some([tag, all]) if tag.is("function") => {
            all.items().map(|it| function(&named(it.as_tuple().unwrap_or_default()))).collect()
        }
        _ => vec![Err(badarg())],
    }
}

fn fields(definition: &Definition) -> Option<Term> {
    matches!(definition.meaning, Meaning::Record).then(|| definition.form.clone())
}

fn dynamic(function: &Definition) -> Term {
    Term::tuple([atom!("dynamic_expr"), function.form.clone()])
}

fn value_of(args: &[Term]) -> Outcome<Option<Term>> {
    Ok(scope(args, 1)?.get(name(args)?, Space::Variable).and_then(|it| value(it)))
}

/// The definition of the macro `args[0]` in the environment `args[1]`.
pub(super) fn macro_source(machine: &Machine, args: &[Term]) -> Outcome<Option<Term>> {
    let (name, mut scope) = (name(args)?, scope(args, 1)?);
    if name.name().is_among(&PLACE_MACROS) {
        scope = as_compiler_has_it(machine, scope);
    }
    Ok(scope.macro_named(name).map(|it| it.form.clone()))
}

fn function_of(args: &[Term]) -> Outcome<Option<Term>> {
    let arity = args[1].as_count().ok_or_else(badarg)?;
    Ok(function_in(&scope(args, 2)?, name(args)?, arity).map(|it| dynamic(it)))
}

fn table(scope: &Scope, entry: fn(&Rc<Definition>) -> Option<Term>) -> Term {
    let entries = scope.definitions().into_iter().filter_map(|it| Some((it.name.clone(), entry(it)?)));
    entries.collect::<Map>().into()
}

/// Calls the function in `args[0]` for each definition that `details` picks, in the order of names.
fn fold(
    machine: &mut Machine,
    args: &[Term],
    details: fn(&Definition) -> Option<Vec<Term>>,
) -> Outcome<Flow> {
    let scope = as_compiler_has_it(machine, scope(args, 2)?);
    let mut definitions: Vec<_> = scope.definitions().into_iter().flat_map(in_force).collect();
    definitions.order_by_key(|it| it.name());
    for (definition, details) in definitions.into_iter().rev().filter_map(|it| Some((it, details(it)?))) {
        let (function, name) = (args[0].clone(), definition.name.clone());
        machine.then(move |_, so_far| {
            Flow::apply(function, std::iter::once(name).chain(details).chain([so_far]))
        });
    }
    Ok(Flow::Return(args[1].clone()))
}
