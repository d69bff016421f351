//! Scheme's part of the machine's state.

mod dynamic;
mod marks;
mod modules;

use rpds::{HashTrieMap, List};
use rustc_hash::FxBuildHasher;

use crate::machine::{At, Flow, Machine, Outcome, Scope, Stack, State};
use crate::term::{Symbol, Term};
pub(super) use dynamic::Dynamic;
pub(super) use marks::{Aliases, Mark, Marks, ScopeId};
pub(super) use modules::{Module, ModuleId, Modules, Owner, Standard};

/// What the lower folders need of the higher ones.
#[derive(Clone, Copy)]
pub(super) struct Hooks {
    /// Expands and runs data.
    pub(super) eval: fn(&mut Machine, &Term) -> Outcome<Flow>,
    /// Carries out a form that imports or declares a library.
    pub(super) libraries: fn(&mut Machine, Term, At) -> Flow,
}

/// A body whose forms are being expanded.
#[derive(Clone, Default)]
pub(super) struct Body {
    /// The scope without the body's own definitions.
    pub(super) outer: Scope,
    pub(super) scope: Scope,
    /// Set once the body defines a macro that needs one.
    pub(super) id: Option<ScopeId>,
    /// The macros of each `let-syntax` around the form in hand whose forms are spliced into this body.
    pub(super) spliced: Option<Scope>,
    /// The body's own procedures that stand before a form that might define a macro, in order.
    pub(super) waiting: Term,
    /// The forms still to come that are sure to define a macro, in order.
    pub(super) definers: Term,
    /// The procedures that are expanded after the other forms.
    pub(super) postponed: List<Postponed>,
}

#[derive(Clone)]
pub(super) struct Postponed {
    pub(super) form: Term,
    pub(super) at: At,
    pub(super) spliced: Option<Scope>,
}

/// The call of a macro whose transformer is running.
#[derive(Clone)]
pub(super) struct Invocation {
    /// For the names that it brings in.
    pub(super) mark: Mark,
    /// For those that a helper brings in from a scope where they mean something else.
    pub(super) other_marks: List<(ScopeId, Mark)>,
    /// The scope of the call.
    pub(super) scope: Scope,
    /// Whether any symbol counts as an identifier, as for a renaming transformer.
    pub(super) takes_symbols: bool,
}

/// A form that is expanded and run when the global that it is for is first needed.
#[derive(Clone)]
pub(super) struct Unloaded {
    pub(super) form: Term,
    pub(super) scope: ScopeId,
}

#[derive(Clone)]
pub(super) struct Scheme {
    pub(super) hooks: Hooks,
    /// The predefined macros.
    pub(super) standard: Scope,
    pub(super) marks: Marks,
    pub(super) modules: Modules,
    /// The bodies that are being expanded, innermost first.
    pub(super) bodies: List<Body>,
    /// As `Body::spliced`, for the top level.
    pub(super) spliced: Option<Scope>,
    pub(super) invocation: Option<Invocation>,
    pub(super) unloaded: HashTrieMap<Symbol, Unloaded, archery::RcK, FxBuildHasher>,
    /// Until this is set, the expander need not look at names that stand alone.
    pub(super) has_symbol_macros: bool,
    pub(super) dynamic: Dynamic,
    /// A list of what waits outside each `call-with-prompt`, innermost first.
    pub(super) prompts: Term,
    /// What waits for the top-level form that is running. It is kept off the stack, so that a
    /// continuation ends with its own form, and the program goes on from the form it has reached.
    pub(super) top_level: Stack,
    /// The fuel that evaluation has taken where only the expansion is wanted.
    pub(super) fuel_spent: u64,
    /// Counts whatever needs a number of its own, such as a parameter.
    serial: u64,
    /// How many symbols `gensym` has made.
    pub(super) generated: u64,
    /// Where in its line the program's output stands.
    pub(super) column: usize,
    pub(super) has_exited: bool,
}

impl Scheme {
    pub(super) fn new(hooks: Hooks) -> Scheme {
        Scheme {
            hooks,
            standard: Scope::default(),
            marks: Marks::default(),
            modules: Modules::default(),
            bodies: List::new(),
            spliced: None,
            invocation: None,
            unloaded: HashTrieMap::default(),
            has_symbol_macros: false,
            dynamic: Dynamic::default(),
            prompts: Term::NIL,
            top_level: Stack::default(),
            fuel_spent: 0,
            serial: 0,
            generated: 0,
            column: 0,
            has_exited: false,
        }
    }
}

impl State for Scheme {
    fn duplicate(&mut self) -> Box<dyn State> {
        Box::new(Scheme { top_level: self.top_level.snapshot(), ..self.clone() })
    }
}

#[inline]
pub(super) fn state(machine: &Machine) -> &Scheme {
    machine.state()
}

#[inline]
pub(super) fn state_mut(machine: &mut Machine) -> &mut Scheme {
    machine.state_mut()
}

pub(super) fn next_serial(machine: &mut Machine) -> u64 {
    state_mut(machine).serial += 1;
    state(machine).serial
}

/// The module whose forms are being expanded. `Machine::scope` is its top level.
pub(super) fn current_module(machine: &Machine) -> &Module {
    let modules = &state(machine).modules;
    modules.get(modules.current)
}

pub(super) fn change_current_module(machine: &mut Machine, change: impl FnOnce(&mut Module)) {
    let modules = &mut state_mut(machine).modules;
    modules.change(modules.current, change);
}

/// Goes on in another module.
pub(super) fn switch_module(machine: &mut Machine, id: ModuleId) {
    let left = std::mem::take(&mut machine.scope);
    change_current_module(machine, |module| module.scope = left);
    let state = state_mut(machine);
    state.modules.current = id;
    state.marks.is_in_library = state.modules.get(id).owner != Owner::Opened;
    machine.scope = current_module(machine).scope.clone();
}

/// Does whatever the machine does next in a module, and then comes back.
pub(super) fn enter_module(machine: &mut Machine, id: ModuleId) {
    let state = state_mut(machine);
    let (outer, was_in_library) = (state.modules.current, state.marks.is_in_library);
    let spliced = state.spliced.take();
    machine.finally(move |machine| {
        switch_module(machine, outer);
        let state = state_mut(machine);
        (state.spliced, state.marks.is_in_library) = (spliced, was_in_library);
    });
    switch_module(machine, id);
}
