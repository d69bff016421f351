//! Objects and their methods, which `defclass` and `defmethod` build on.

use super::truth;
use crate::dialect::oftlisp::errors::{expected, shown};
use crate::dialect::oftlisp::module::Modules;
use crate::machine::{Builtin, Fault, Machine, Outcome};
use crate::term::{Map, Object, Term, release};

/// A value tagged with the name of its class.
struct Instance {
    class: Term,
    value: Term,
}

impl Object for Instance {
    fn kind(&self) -> &'static str {
        "object"
    }

    fn label(&self) -> Option<String> {
        self.class.as_name().map(String::from)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        release(std::mem::take(&mut self.value));
    }
}

pub(super) static ALL: &[Builtin] = &[
    Builtin::pure("object-cons", 2, "An object of a class, holding a value.", |args| {
        args[0].as_symbol().ok_or_else(|| expected("a class's name", &args[0]))?;
        Ok(Term::object(Instance { class: args[0].clone(), value: args[1].clone() }))
    }),
    Builtin::pure("object?", 1, "Whether it is an object.", |args| Ok(truth(instance(&args[0]).is_ok()))),
    Builtin::pure("object-type", 1, "An object's class.", |args| Ok(instance(&args[0])?.class.clone())),
    Builtin::pure("object-value", 1, "What an object holds.", |args| Ok(instance(&args[0])?.value.clone())),
    Builtin::reading("object-has-method?", 2, "Whether a class has a method.", |machine, args| {
        Ok(truth(method(machine, args).is_some()))
    }),
    Builtin::reading("object-get-method", 2, "A class's method by name.", |machine, args| {
        let missing =
            || Fault::fatal(format!("the class {} has no method {}", shown(&args[0]), shown(&args[1])));
        method(machine, args).cloned().ok_or_else(missing)
    }),
    Builtin::effect("object-put-method", 3, "Gives a class a method.", |machine, args| {
        machine
            .state_mut::<Modules>()
            .methods
            .get_or_insert_with(Map::new)
            .insert(key(args), args[2].clone());
        machine.note_effect();
        Ok(Term::NIL)
    }),
];

fn instance(value: &Term) -> Outcome<&Instance> {
    value.downcast().ok_or_else(|| expected("an object", value))
}

fn key(args: &[Term]) -> Term {
    Term::cons(args[0].clone(), args[1].clone())
}

fn method<'a>(machine: &'a Machine, args: &[Term]) -> Option<&'a Term> {
    machine.state::<Modules>().methods.as_ref()?.get(&key(args))
}
