//! The parts of a module that are for expansion time, and that its compiler reads all the same.

use std::rc::Rc;

use super::linter::cited;
use super::standard::arities;
use crate::dialect::lfe::definitions::{in_force, value};
use crate::dialect::lfe::errors::describe;
use crate::dialect::lfe::forms::{Core, is_string};
use crate::dialect::lfe::module::Module;
use crate::dialect::lfe::predefined;
use crate::dialect::lfe::state::{state, state_mut};
use crate::machine::{
    Cause, Definition, Flaw, Level, Machine, Meaning, Mode, Pause, Rejection, RootKind, Space,
};
use crate::term::Term;

/// The module that these forms make, if they start with a header.
pub(super) fn module_of<'a>(machine: &'a Machine, forms: &[Term]) -> Option<&'a Module> {
    let name = Core::DefineModule.operands_of(forms.first()?)?.head()?;
    state(machine).modules.get(&name)?.as_deref()
}

/// LFE expands a module twice. The second time, `set` takes the value that it got the first time for code.
pub(super) fn values_set_again(module: &Module) -> Vec<Rejection> {
    let is_code = |value: &Term| match (value.as_symbol(), value.head()) {
        (Some(name), _) => module.scope.get(name, Space::Variable).is_some(),
        (_, Some(name)) => {
            let is_standard = Core::named(name).is_some() || arities(&name.name()).next().is_some();
            is_standard
                || module.scope.get(name, Space::Operator).is_some()
                || predefined::lookup(name, value).is_some()
        }
        _ => !value.is_pair() || is_string(value),
    };
    let rejection = |definition: &Rc<Definition>| {
        let (name, value) = (&definition.name, value(definition).filter(|it| !is_code(it))?);
        let message = format!(
            "LFE 2.2.0 evaluates the value of {} a second time, and {} is not code",
            cited(name),
            cited(&value)
        );
        Some(Rejection {
            names: vec![definition.name().into()],
            hint: Some("in a module, let a function in eval-when-compile return the value".into()),
            ..Rejection::new(Flaw::Malformed, name, &definition.form, message)
        })
    };
    module.scope.definitions().into_iter().filter_map(rejection).collect()
}

/// LFE compiles the bodies of exported macros into their module, with all that `eval-when-compile`
/// defined. This gives that function, expanded, or why it cannot be; `None` if no macro is exported.
pub(super) fn exported_macros(machine: &Machine, module: &Module) -> Option<Result<Term, Rejection>> {
    if module.exported_macros.is_empty()
        || module.functions.contains_key(&(sym!("LFE-EXPAND-EXPORTED-MACRO"), 3))
    {
        return None;
    }
    let (mut variables, mut functions, mut clauses) = (Vec::new(), Vec::new(), Vec::new());
    for definition in
        module.scope.definitions().into_iter().flat_map(in_force).filter(|it| it.level == Level::File)
    {
        let (name, source) = (&definition.name, &definition.form);
        variables.extend(value(definition).map(|value| name.recons(name.clone(), list![value])));
        match definition.meaning {
            Meaning::Function { .. } => functions.push(name.recons(name.clone(), list![source])),
            Meaning::Macro(_) if name.as_symbol().is_some_and(|it| module.exported_macros.contains(&it)) => {
                clauses.extend(clauses_of(source));
            }
            _ => {}
        }
    }
    if clauses.is_empty() {
        return None;
    }
    let arguments = atom!(" arguments");
    let case = Term::list_onto([atom!("case"), arguments.clone()], Term::list(clauses));
    let body = list![
        atom!("let"),
        Term::list(variables),
        list![atom!("letrec-function"), Term::list(functions), case]
    ];
    let function = list![atom!("lambda"), list![arguments, atom!("$ENV")], body];

    let mut expander = Machine::new(machine.context().clone()).fork(|machine| {
        let file = &mut state_mut(machine).file;
        (file.module, file.function) = (Some(module.name), Some((atom!("LFE-EXPAND-EXPORTED-MACRO"), 3)));
        let at = machine.root(&function, RootKind::Body, &module.scope);
        machine.expand(function, Mode::Expression, module.scope.clone(), at)
    });
    (expander.run(u64::MAX, machine.context().limits.fuel) == Pause::Halted).then_some(())?;
    let Some(failure) = expander.log()?.failures.first() else { return expander.result().cloned().map(Ok) };
    // One that does not end has been reported where it is called, if it is.
    let fault = &failure.fault;
    let reason = fault.exception().map(|(class, reason)| describe(class, reason));
    let reason = fault
        .message()
        .map(str::to_owned)
        .or(reason)
        .filter(|_| !matches!(fault.cause(), Cause::Limit | Cause::Endless(_)))?;
    let call = fault.trace().and_then(|it| it.lineage.as_ref()).map(|it| &it.call)?;
    let message = format!("the body of an exported macro cannot be expanded: {reason}");
    Some(Err(Rejection::new(Flaw::Malformed, call, call, message)))
}

/// A macro's clauses, each with the pattern for its arguments alone.
fn clauses_of(source: &Term) -> Vec<Term> {
    let clause = |clause: &Term| Some(clause.recons(clause.car()?.car()?.clone(), clause.skip(1).clone()));
    match Core::of(source) {
        Some(Core::Lambda) => clause(source.skip(1)).into_iter().collect(),
        Some(Core::MatchLambda) => source.items().skip(1).filter_map(clause).collect(),
        _ => Vec::new(),
    }
}
