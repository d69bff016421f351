//! What a name means where nothing local binds it.

use rustc_hash::FxHashMap;

use crate::analysis::places::defined_at;
use crate::machine::{Level, Machine, Op};
use crate::term::{Pos, Symbol, Term};

pub(super) enum Global {
    /// The program defines it, at this place.
    Defined(Option<Pos>),
    /// The language has it.
    Standard,
}

/// The names that the program's top-level forms define, other than its macros.
pub(super) struct Globals(FxHashMap<Symbol, Option<Pos>>);

impl Globals {
    pub(super) fn new(machine: &Machine) -> Globals {
        let program = machine.log().into_iter().flat_map(|log| &log.program);
        let names = program.filter_map(|form| machine.dialect().defined_name(form)).filter_map(|name| {
            let symbol = name.as_symbol()?;
            let is_macro =
                machine.scope.macro_named(symbol).is_some_and(|it| it.name.origin() == name.origin());
            (!is_macro).then(|| (symbol, name.origin().pos()))
        });
        Globals(names.collect())
    }

    pub(super) fn defines(&self, name: Symbol) -> bool {
        self.0.contains_key(&name)
    }

    /// The same as `meaning`, but a macro counts too.
    pub(super) fn any_meaning(
        &self,
        machine: &Machine,
        name: Symbol,
        operands: Option<usize>,
    ) -> Option<Global> {
        match machine.scope.macro_named(name).filter(|_| operands.is_some()) {
            Some(definition) if definition.level == Level::Predefined => Some(Global::Standard),
            Some(definition) => Some(Global::Defined(defined_at(definition))),
            None => self.meaning(machine, name, operands),
        }
    }

    /// The meaning of `name` as a variable, or as the operator of a call with so many operands. The
    /// dialect tells by compiling it, since it may keep functions apart from variables, and by arity.
    pub(super) fn meaning(&self, machine: &Machine, name: Symbol, operands: Option<usize>) -> Option<Global> {
        let probe = match operands {
            Some(_) if machine.dialect().is_core_form(&name.name()) => return Some(Global::Standard),
            Some(count) => Term::cons(name.into(), Term::list(std::iter::repeat_n(Term::int(0), count))),
            None => name.into(),
        };
        let code = machine.dialect().compile(machine, &probe)?;
        let operator = if matches!(code.op, Op::Call) { code.operands.last()? } else { &code };
        match (&operator.op, self.0.get(&name)) {
            (Op::Global(_), Some(place)) => Some(Global::Defined(*place)),
            (Op::Global(key), None) if *key != name || machine.globals.get(*key).is_some() => {
                Some(Global::Standard)
            }
            (Op::Global(key), None) => machine.dialect().standard_function(*key).map(|_| Global::Standard),
            (Op::Builtin(_), _) => Some(Global::Standard),
            _ => None,
        }
    }
}
