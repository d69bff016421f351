//! Macros as values, and the list of the global ones that `$ENV` shows.

use std::any::Any;
use std::rc::Rc;

use super::errors::not_a_list;
use super::form::is_special;
use super::long_forms::fit_for_any_length;
use crate::dialect::classic::Defmacro;
use crate::machine::{
    Action, Args, Code, Definition, Env, Flow, Level, Machine, Meaning, Outcome, Scope, Warning,
};
use crate::term::{Object, SourceKind, Term};

pub(super) struct Macro(pub(super) Definition);

impl Object for Macro {
    fn kind(&self) -> &'static str {
        "macro"
    }

    fn label(&self) -> Option<String> {
        Some(self.0.name().to_owned())
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        let own = self.0.transformer().filter(|transformer| Rc::strong_count(transformer) == 1);
        if let Some(Defmacro { function, .. }) = own.and_then(|it| (&**it as &dyn Any).downcast_ref()) {
            visit(function);
        }
    }
}

impl Macro {
    /// Its entry in `scope`, which gains one if the macro is local or its name was bound anew.
    pub(super) fn listed_in(&self, scope: &mut Scope) -> Rc<Definition> {
        let listed = |scope: &Scope| {
            let entry = scope.macro_named(self.0.name.as_symbol()?)?;
            Rc::ptr_eq(entry.transformer()?, self.0.transformer()?).then(|| entry.clone())
        };
        listed(scope).unwrap_or_else(|| {
            scope.define(self.0.clone());
            listed(scope).unwrap_or_else(|| Rc::new(self.0.clone()))
        })
    }
}

/// Turns its operand, a function, into a macro.
pub(super) struct MakeMacro {
    pub(super) name: Term,
    pub(super) parameters: Term,
}

impl Action for MakeMacro {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, mut values: Args) -> Outcome<Flow> {
        let place = self.name.origin().pos();
        let level = match place.and_then(|pos| machine.context().sources().kind_of(pos)) {
            _ if env.identity().is_some() => Level::Local,
            Some(SourceKind::BuiltIn) => Level::Predefined,
            _ => Level::File,
        };
        if let Some(name) = self.name.as_name().filter(|name| is_special(name)) {
            let message = format!("{name} is a special form, so calls never reach this macro");
            machine.warn(Warning {
                hint: Some("give the macro another name".to_owned()),
                names: vec![name.into()],
                ..Warning::new("core-form-macro", message, place)
            });
        }
        let function = values.pop().unwrap_or_default();
        let transformer = Defmacro { function, parameters: self.parameters.clone(), dotted: not_a_list };
        let definition = Definition::of_macro(&self.name, transformer, &code.site.form, level);
        let definition = if level == Level::Predefined { fit_for_any_length(definition) } else { definition };
        Ok(Flow::Return(Term::object(Macro(definition))))
    }
}

/// Keeps the machine's scope in step with a global that `form` is binding.
pub(super) fn publish(machine: &mut Machine, name: &Term, value: &Term, form: &Term) {
    let was_macro = || name.as_symbol().is_some_and(|name| machine.scope.macro_named(name).is_some());
    let entry = match value.downcast::<Macro>() {
        Some(Macro(own)) if own.name == *name && own.level != Level::Local => own.clone(),
        Some(Macro(other)) => Definition::new(name, other.meaning.clone(), &other.form, Level::File),
        None if was_macro() => Definition::new(name, Meaning::Binding, form, Level::File),
        None => return,
    };
    machine.scope.define(entry);
}
