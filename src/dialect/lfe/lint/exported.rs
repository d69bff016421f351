//! The macros that a module exports. LFE compiles their bodies into it, with all that
//! `eval-when-compile` defined, so those must pass the lint as well.

use crate::dialect::lfe::definitions::{in_force, value};
use crate::dialect::lfe::errors::describe;
use crate::dialect::lfe::forms::{Core, Part};
use crate::dialect::lfe::state::{state, state_mut};
use crate::machine::{Cause, Flaw, Level, Machine, Meaning, Pause, Rejection, RootKind};
use crate::term::Term;

/// One expanded function of all the exported macros, or why it cannot be expanded; `None` without any.
pub(super) fn macros_as_function(machine: &Machine, forms: &[Term]) -> Option<Result<Term, Rejection>> {
    let name = Core::DefineModule.operands_of(forms.first()?)?.head()?;
    let module = state(machine).modules.get(&name)?.as_ref()?;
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
        (file.module, file.function) = (Some(name), Some((atom!("LFE-EXPAND-EXPORTED-MACRO"), 3)));
        let at = machine.root(&function, RootKind::Body, &module.scope);
        machine.expand(function, Part::Expression.mode(), module.scope.clone(), at)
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
    let call = fault.trace().and_then(|it| it.lineage.as_ref()).map_or(&forms[0], |it| &it.call);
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
