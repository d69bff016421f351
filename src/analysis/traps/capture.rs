//! A name that is bound by someone other than who wrote it, though it had a meaning of its own.

use super::globals::{Global, Globals};
use super::{Trap, users_macro_step};
use crate::analysis::pieces::surface;
use crate::analysis::places::{are_bound_together, defined_at};
use crate::analysis::walk::{Walk, named_callee};
use crate::machine::{Level, Machine, Node, Step};
use crate::term::{Maker, Pos, StepId, Symbol, Term};

const CODE: &str = "capture";

/// How many bindings of one name are searched for the one that a local macro saw.
const SEARCHED_BINDINGS: usize = 16;

/// A use of a local name whose binder has another maker.
struct Use<'a> {
    machine: &'a Machine,
    walk: &'a Walk,
    reference: &'a Term,
    name: Symbol,
    binder: &'a Term,
    /// As the dialect binds it, which for a local function may include its arity.
    bound_as: Symbol,
    /// How many operands it is called with, if it is an operator.
    operands: Option<usize>,
}

pub(super) fn check(machine: &Machine, globals: &Globals, walk: &Walk, node: &Node) -> Option<Trap> {
    let callee = named_callee(node);
    let variable = callee.map_or(node, |callee| callee);
    let (reference, binder) = (&variable.site.form, walk.binder(variable)?);
    if reference.origin().maker() == binder.origin().maker() {
        return None;
    }
    let bound_as = reference.as_symbol().and(binder.as_symbol())?;
    let (name, arity) = machine.dialect().written_name(bound_as);
    let operands = callee.map(|_| node.operands.len() - 1).or(arity);
    Use { machine, walk, reference, name, binder, bound_as, operands }.judge(globals)
}

/// The same for a call of a local macro, which leaves no trace in the code.
pub(super) fn check_step(machine: &Machine, globals: &Globals, step: &Step) -> Option<Trap> {
    let (reference, binder) = (step.before.car()?, &step.definition.name);
    if step.definition.level != Level::Local || reference.origin().maker() == binder.origin().maker() {
        return None;
    }
    let (name, operands) = (reference.as_symbol()?, step.before.skip(1).length());
    Use { machine, walk: &Walk::default(), reference, name, binder, bound_as: name, operands }.judge(globals)
}

/// The step whose template spells out this name, if names there can clash. A name that a macro
/// computes has no place, and is as deliberate as one that the caller supplies.
fn template_of<'a>(machine: &'a Machine, name: &Term) -> Option<(StepId, &'a Step)> {
    let id = name.origin().step().filter(|_| name.origin().pos().is_some())?;
    let step = users_macro_step(machine, id)?;
    (!step.definition.transformer()?.is_hygienic()).then_some((id, step))
}

/// Whether a term is a name that a capture needs on one side at least.
pub(super) fn may_clash(machine: &Machine, term: &Term) -> bool {
    term.as_symbol().is_some() && template_of(machine, term).is_some()
}

impl Use<'_> {
    fn judge(&self, globals: &Globals) -> Option<Trap> {
        // The later step is the one that put the two together.
        if self.binder.origin().step() > self.reference.origin().step() {
            self.taken_by_macro(globals)
        } else {
            self.taken_by_caller(globals)
        }
    }

    /// Whether a name comes from the user's text or from a macro whose names can clash.
    fn can_clash(&self, name: &Term) -> bool {
        name.origin().maker() == Maker::Source || template_of(self.machine, name).is_some()
    }

    /// The binding around the use that has the same maker.
    fn own_binding(&self) -> Option<&Term> {
        self.walk.bound_by(self.bound_as, self.reference.origin().maker()).next()
    }

    fn taken_by_macro(&self, globals: &Globals) -> Option<Trap> {
        let (id, step) = template_of(self.machine, self.binder).filter(|_| self.can_clash(self.reference))?;
        let meant = match self.own_binding() {
            Some(binding) => binding.origin().pos(),
            None => match globals.any_meaning(self.machine, self.name, self.operands)? {
                Global::Defined(place) => place,
                Global::Standard if self.is_for_the_caller(id, step) => return None,
                Global::Standard => None,
            },
        };
        let (name, by) = (self.name, step.definition.name());
        let message = format!("`{by}` binds `{name}`, which captures the caller's `{name}`");
        let mut trap = self.trap(message, id, step);
        trap.finding.blame(self.binder.origin().pos(), format!("the macro binds `{name}` here"));
        trap.finding.relate(self.reference.origin().pos(), format!("this now means the macro's `{name}`"));
        trap.finding.relate(meant, format!("the caller meant this `{name}`"));
        trap.finding.hint =
            Some(format!("give the macro's `{name}` a generated name, or one that no caller would choose"));
        Some(trap)
    }

    /// Whether the macro binds the name and never uses it, so that it can only be the caller's to use.
    fn is_for_the_caller(&self, id: StepId, step: &Step) -> bool {
        let is_mention =
            |part: &&Term| part.as_symbol() == Some(self.name) && part.origin().step() == Some(id);
        step.after.iter().flat_map(|result| surface(result, id)).filter(is_mention).nth(1).is_none()
    }

    fn taken_by_caller(&self, globals: &Globals) -> Option<Trap> {
        let (id, step) = template_of(self.machine, self.reference).filter(|_| self.can_clash(self.binder))?;
        let meant = match self.own_binding() {
            Some(binding) => binding.origin().pos(),
            None => self.outer_meaning(globals, step)?,
        };
        let (name, by) = (self.name, step.definition.name());
        let message = format!("the caller's `{name}` captures the `{name}` that `{by}` uses");
        let mut trap = self.trap(message, id, step);
        trap.finding.relate(self.binder.origin().pos(), format!("the caller binds `{name}` here"));
        trap.finding.blame(self.reference.origin().pos(), format!("the macro uses `{name}` here"));
        trap.finding.relate(meant, format!("the macro meant this `{name}`"));
        trap.finding.hint = Some(format!(
            "rename the caller's `{name}`, or let the macro use a name that no caller would bind"
        ));
        Some(trap)
    }

    /// The place of what the name means where the macro is defined, if that is something else. A macro
    /// that uses a name with no meaning there counts on its caller to bind it.
    fn outer_meaning(&self, globals: &Globals, step: &Step) -> Option<Option<Pos>> {
        let definition = &step.definition;
        if template_of(self.machine, self.binder).is_some_and(|(_, it)| it.definition.name == definition.name)
        {
            return None;
        }
        if definition.level == Level::Local {
            let is_visible = |binder: &&Term| binder.origin().pos() < defined_at(definition);
            let places = defined_at(definition).zip(self.binder.origin().pos());
            if is_visible(&self.binder)
                || places.is_some_and(|(own, other)| are_bound_together(self.machine, own, other))
            {
                return None;
            }
            let bindings = self.walk.bound_by(self.bound_as, Maker::Source);
            if let Some(binding) = bindings.take(SEARCHED_BINDINGS).find(is_visible) {
                return Some(binding.origin().pos());
            }
        }
        Some(match globals.any_meaning(self.machine, self.name, self.operands)? {
            Global::Defined(place) => place,
            Global::Standard => None,
        })
    }

    fn trap(&self, message: String, id: StepId, step: &Step) -> Trap {
        let mut trap = Trap::in_step(CODE, message, id, step);
        trap.finding.name(&self.name.name());
        trap
    }
}
