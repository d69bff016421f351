//! Variables. Any call may turn out to be a macro that defines or assigns one, so they are looked
//! up by name as the program runs.
//!
//! A scope is two frames: a cell for each parameter, and inside that a table for what is defined.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use super::errors::unbound;
use super::macros::{self, Macro};
use crate::machine::{
    Action, Args, Code, Definition, Env, Flow, Level, Machine, Names, Outcome, Scope, Storage,
};
use crate::term::{Symbol, Term, meter};

/// About what a scope's two frames take.
const SCOPE_BYTES: usize = 256;

/// Up to this many frames, an environment is searched one frame after another.
const SHALLOW: u32 = 64;

thread_local! {
    /// By symbol, whether any scope ever bound it. It only spares the others a search, so it is no
    /// part of the machine's state.
    static EVER_LOCAL: RefCell<Vec<bool>> = const { RefCell::new(Vec::new()) };
    /// Likewise, a symbol's index with each level past `SHALLOW` at which a table ever held it.
    static DEEP_TABLES: RefCell<BTreeSet<(usize, u32)>> = const { RefCell::new(BTreeSet::new()) };
    static TABLE: Rc<Names> = Rc::new([(atom!("definitions"), Storage::Table)].into_iter().collect());
}

fn note_local(name: &Term) {
    let Some(index) = name.as_symbol().map(Symbol::index) else { return };
    EVER_LOCAL.with_borrow_mut(|seen| {
        seen.resize(seen.len().max(index + 1), false);
        seen[index] = true;
    });
}

fn was_ever_local(name: Symbol) -> bool {
    EVER_LOCAL.with_borrow(|seen| seen.get(name.index()) == Some(&true))
}

/// The frame of a function's parameters.
pub(super) fn parameter_frame<'a>(names: impl Iterator<Item = &'a Term>) -> Rc<Names> {
    Rc::new(names.inspect(|name| note_local(name)).map(|name| (name.clone(), Storage::Cell)).collect())
}

/// Where a local variable is kept.
enum Holder<'a> {
    Cell(&'a Term),
    /// The frame of a table.
    Table(&'a Env),
}

fn table_of(env: &Env) -> Option<&Term> {
    env.values().first().filter(|_| matches!(env.names(), [(_, Storage::Table)]))
}

fn find_local<'a>(machine: &'a Machine, env: &'a Env, name: Symbol) -> Option<(Holder<'a>, &'a Term)> {
    if !was_ever_local(name) {
        return None;
    }
    if env.level() > SHALLOW {
        return find_in_deep(machine, env, name);
    }
    env.chain().find_map(|frame| find_in_frame(machine, frame, name))
}

#[inline]
fn find_in_frame<'a>(machine: &'a Machine, frame: &'a Env, name: Symbol) -> Option<(Holder<'a>, &'a Term)> {
    meter::charge(1);
    if let Some(table) = table_of(frame) {
        machine.store.cell(table).filter(|names| !names.is_nil())?;
        return Some((Holder::Table(frame), machine.store.named(table, name)?));
    }
    let cell = frame.values().get(frame.position(name)?)?;
    Some((Holder::Cell(cell), machine.store.cell(cell)?))
}

/// Goes straight to the nearest parameter, by way of only those tables that may hold the name.
#[cold]
fn find_in_deep<'a>(machine: &'a Machine, env: &'a Env, name: Symbol) -> Option<(Holder<'a>, &'a Term)> {
    let (top, key) = (env.level(), name.index());
    let floor = env.find(name).map_or(0, |(slot, _)| top - slot.depth).max(SHALLOW);
    let mut frame = env;
    let defined = DEEP_TABLES.with_borrow(|tables| {
        tables.range((key, floor)..=(key, top)).rev().find_map(|(_, level)| {
            frame = frame.outward(frame.level() - level);
            find_in_frame(machine, frame, name)
        })
    });
    defined.or_else(|| env.outward(top - floor).chain().find_map(|frame| find_in_frame(machine, frame, name)))
}

pub(super) fn is_local(machine: &Machine, env: &Env, name: Symbol) -> bool {
    find_local(machine, env, name).is_some()
}

/// Binds a name in the table that is the innermost frame.
fn put(machine: &mut Machine, frame: &Env, name: &Term, value: Term) {
    let (Some(table), Some(symbol)) = (table_of(frame), name.as_symbol()) else { return };
    note_local(name);
    if frame.level() > SHALLOW {
        DEEP_TABLES.with_borrow_mut(|tables| tables.insert((symbol.index(), frame.level())));
    }
    machine.set_named(table, name, value);
}

/// `form` is what binds it.
pub(super) fn set_global(machine: &mut Machine, name: &Term, value: Term, form: &Term) {
    let Some(symbol) = name.as_symbol() else { return };
    macros::publish(machine, name, &value, form);
    machine.globals.set(symbol, value);
    machine.note_effect();
}

/// Reads a variable.
pub(super) struct Read(pub(super) Symbol);

impl Action for Read {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, _: Args) -> Outcome<Flow> {
        self.peek(machine, env).map(Flow::Return).ok_or_else(|| unbound(&code.site.form))
    }

    fn peek(&self, machine: &Machine, env: &Env) -> Option<Term> {
        let local = find_local(machine, env, self.0).map(|(_, value)| value);
        local.or_else(|| machine.globals.get(self.0)).cloned()
    }
}

/// Binds a name in the innermost scope to the operand's value.
pub(super) struct Define(pub(super) Term);

impl Action for Define {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, mut values: Args) -> Outcome<Flow> {
        let (name, value) = (&self.0, values.pop().unwrap_or_default());
        match env.chain().find(|frame| table_of(frame).is_some()) {
            Some(frame) => put(machine, frame, name, value.clone()),
            None => set_global(machine, name, value.clone(), &code.site.form),
        }
        Ok(announce(machine, code, env, (name, "is defined as"), &value))
    }
}

/// Gives the operand's value to a variable that exists.
pub(super) struct Assign(pub(super) Term);

impl Action for Assign {
    fn has_effects(&self) -> bool {
        true
    }

    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, mut values: Args) -> Outcome<Flow> {
        let (name, value) = (&self.0, values.pop().unwrap_or_default());
        let symbol = name.as_symbol().ok_or_else(|| unbound(name))?;
        match find_local(machine, env, symbol) {
            Some((Holder::Cell(cell), _)) => machine.set_cell(&cell.clone(), value.clone()),
            Some((Holder::Table(frame), _)) => put(machine, &frame.clone(), name, value.clone()),
            None if machine.globals.get(symbol).is_none() => return Err(unbound(name)),
            None => set_global(machine, name, value.clone(), &code.site.form),
        }
        Ok(announce(machine, code, env, (name, "is set to"), &value))
    }
}

/// Makes the step of a form that binds a name, and returns that name as the form's value.
fn announce(
    machine: &mut Machine,
    code: &Code,
    env: &Env,
    (name, verb): (&Term, &str),
    value: &Term,
) -> Flow {
    machine.note(&code.site, env, || format!("{} {verb}", name.as_name().unwrap_or_default()), Some(value));
    Flow::Return(name.to_data())
}

/// Evaluates a body with a table for its definitions.
pub(super) struct OpenScope {
    pub(super) body: Code,
    /// Nothing more will be evaluated in the scope around this one, so an empty table there stays
    /// empty. Leaving it out keeps a loop through `BEGIN` in constant space.
    pub(super) is_last: bool,
}

impl Action for OpenScope {
    fn run(&self, machine: &mut Machine, _: &Code, env: &Env, _: Args) -> Outcome<Flow> {
        meter::charge_bytes(SCOPE_BYTES);
        let is_unused = |table| machine.store.cell(table).is_some_and(Term::is_nil);
        let outer = env.outward(u32::from(self.is_last && table_of(env).is_some_and(is_unused)));
        let table = Args::from_iter([machine.new_cell(Some(Term::NIL))]);
        Ok(Flow::Eval(self.body.clone(), TABLE.with(|names| outer.extend(names, table))))
    }
}

/// An expansion step has only the macro's variables, so the local macros that `$ENV` lists there
/// are added for the prompt.
pub(super) fn with_local_macros(machine: &Machine, env: &Env, scope: &Scope) -> Env {
    let is_unbound = |it: &Definition| it.name.as_symbol().is_some_and(|name| !is_local(machine, env, name));
    let local =
        scope.definitions().into_iter().filter(|it| it.level == Level::Local && it.transformer().is_some());
    local.filter(|it| is_unbound(it)).fold(env.clone(), |env, definition| {
        let cell = machine.new_cell(Some(Term::object(Macro(Definition::clone(definition)))));
        env.extend(&parameter_frame([&definition.name].into_iter()), Args::from_iter([cell]))
    })
}
