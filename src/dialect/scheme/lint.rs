//! Finds the names that a macro has left unbound.
//!
//! A name that nothing here defines may still be one of Guile's, or belong to the file that includes
//! this one. So it counts only if the rest of the program is whole, or if the macro shows the slip.

use rustc_hash::FxHashSet;

use super::hygiene::{is_variable, top_level};
use super::library;
use super::state::{Mark, ModuleId, Owner, Standard, state};
use crate::dialect::classic::{self, Reference};
use crate::machine::{Flaw, Level, Log, Machine, Op, Rejection, Space, Step};
use crate::term::{SourceKind, Symbol, Term};

/// With any of these a program can define what its text does not show.
const DEFINERS: [&str; 6] =
    ["eval", "primitive-eval", "load", "load-from-path", "load-extension", "defined?"];

struct Lint<'a> {
    machine: &'a Machine,
    log: &'a Log,
    /// What the program's forms define, whether they have run or not.
    defined: FxHashSet<Symbol>,
}

pub(super) fn rejections(machine: &Machine) -> Vec<Rejection> {
    // A form whose expansion failed might have defined anything, and an unknown macro might bind anything.
    let is_complete = |log: &&Log| log.failures.is_empty() && log.warnings.iter().all(|it| !it.is_remark);
    let Some(log) = machine.log().filter(is_complete) else { return Vec::new() };
    let definitions = log.program.iter().filter(|form| form.head_name() == "define");
    let defined = definitions.filter_map(|form| machine.dialect().defined_name(form)?.as_symbol()).collect();
    let (lint, mut is_whole, mut found) = (Lint { machine, log, defined }, None, Vec::new());
    for form in log.program.iter().filter(|form| lint.is_suspect(form)) {
        let (references, binders) = classic::references(machine, form);
        for reference in references.iter().filter(|it| lint.is_unbound(it)) {
            let name = reference.form();
            let mut rejection = reference.rejection();
            rejection.alternatives =
                binders.iter().filter_map(Term::as_symbol).chain(lint.defined.iter().copied()).collect();
            if let Some(binder) = binders.iter().find(|binder| is_namesake(binder, name)) {
                explain_hygiene(&mut rejection, name, binder, lint.maker(binder).is_some());
            } else if !lint.is_macros_own(reference, &references) {
                let is_wrong = lint.maker(name).is_some() || lint.is_macro(name) && !reference.is_called();
                if !(is_wrong
                    && lint.cannot_be_built_in(&rejection, name)
                    && *is_whole.get_or_insert_with(|| lint.is_whole()))
                {
                    continue;
                }
            }
            found.push(rejection);
        }
    }
    found
}

/// Whether a variable was renamed to keep it from binding `name`.
fn is_namesake(binder: &Term, name: &Term) -> bool {
    let stem = binder.as_name().and_then(|it| it.rsplit_once('.').map(|(stem, _)| name.is(stem)));
    stem == Some(true) && binder.origin().maker() != name.origin().maker()
}

fn explain_hygiene(rejection: &mut Rejection, name: &Term, binder: &Term, is_macros: bool) {
    let name = name.as_name().unwrap_or_default();
    let (whose, other) = if is_macros { ("macro's own", "its caller") } else { ("caller's", "the macro") };
    rejection.message =
        format!("`{name}` is not bound: the `{name}` around it is the {whose}, which {other} cannot see");
    rejection.related.push((binder.clone(), format!("the {whose} `{name}` is bound here")));
    // Neither a quote nor another spelling would be what the author meant.
    (rejection.flaw, rejection.alternatives) = (Flaw::UnknownName, Vec::new());
    rejection.hint = Some(format!(
        "let the caller pass the name, or make it the caller's with (datum->syntax #'keyword '{name}) in `syntax-case`"
    ));
}

impl Lint<'_> {
    /// The step that made a name, if its macro is the user's.
    fn maker(&self, name: &Term) -> Option<&Step> {
        let step = self.log.steps.get(name.origin().step()?.index())?;
        let file =
            step.definition.name.origin().pos().and_then(|pos| self.machine.context().sources().kind_of(pos));
        (step.definition.level != Level::Predefined && file != Some(SourceKind::Library)).then_some(step)
    }

    fn is_macro(&self, name: &Term) -> bool {
        name.as_symbol()
            .and_then(|it| self.machine.scope.macro_named(it))
            .is_some_and(|it| it.level == Level::File)
    }

    /// Most forms have nothing to do with the user's macros, and need not be compiled.
    fn is_suspect(&self, form: &Term) -> bool {
        let is_known =
            |name: Symbol| self.is_defined(name) || self.machine.dialect().is_core_form(&name.name());
        let is_suspect = |part: &Term| {
            part.as_symbol()
                .is_some_and(|name| self.maker(part).is_some() && !is_known(name) || self.is_macro(part))
        };
        form.size() <= classic::LARGEST_FORM && form.descendants().any(is_suspect)
    }

    fn is_defined(&self, global: Symbol) -> bool {
        let modules = &state(self.machine).modules;
        let is_in_library = || match Mark::of(global) {
            Some((name, Mark::Module(id))) => {
                let declared = top_level(self.machine, id).get(name, Space::Operator);
                modules.get(id).is_trusted() || declared.is_some_and(|it| is_variable(it))
            }
            _ => false,
        };
        self.machine.globals.get(global).is_some()
            || self.defined.contains(&global)
            || library::purity(&global.name()).is_some()
            || is_in_library()
    }

    fn is_unbound(&self, reference: &Reference) -> bool {
        matches!(reference.node.op, Op::Global(global) if !self.is_defined(global))
    }

    /// Whether a template names a variable of its macro's own code, for want of a comma or a pattern.
    fn is_macros_own(&self, reference: &Reference, all: &[Reference]) -> bool {
        let name = reference.form();
        let Some((step, text)) = self.maker(name).zip(name.as_name()) else { return false };
        let is_other = |it: &Term| it.is(&text) && it.origin().pos() != name.origin().pos();
        // What went into the code as a reference belongs to the template, perhaps to a form unknown here.
        let is_generated =
            |it: &Term| all.iter().any(|other| other.form().origin().pos() == it.origin().pos());
        let is_binding =
            |part: &Term| part.exactly().is_some_and(|[binder, _]| is_other(binder) && !is_generated(binder));
        // Rules have no code of their own: whatever looks like a binding there is in the template.
        let has_code = step.last_tick > step.tick;
        step.bindings.names().iter().any(|(parameter, _)| is_other(parameter))
            || has_code && !reference.is_called() && step.definition.form.descendants().any(is_binding)
    }

    /// Guile and R6RS have many procedures that are missing here, but hardly one that looks like a slip.
    fn cannot_be_built_in(&self, rejection: &Rejection, name: &Term) -> bool {
        let (standard, text) =
            (state(self.machine).modules.get(ModuleId::OPENED).standard, name.as_name().unwrap_or_default());
        let is_near =
            |other: &Symbol| text.len() > 3 && strsim::damerau_levenshtein(&other.name(), &text) == 1;
        !library::error::is_withheld(&text)
            && (matches!(standard, Standard::Unstated | Standard::R7rs)
                || self.is_macro(name)
                || rejection.alternatives.iter().any(is_near))
    }

    /// Whether every name that the user wrote outside a macro has a meaning, and nothing can add one.
    fn is_whole(&self) -> bool {
        let modules = &state(self.machine).modules;
        let is_sound = |reference: &Reference| {
            let name = reference.form();
            !name.as_name().is_some_and(|it| it.is_among(&DEFINERS))
                && (!self.is_unbound(reference) || self.maker(name).is_some() || self.is_macro(name))
        };
        modules.find(|it| it.owner == Owner::BuiltIn && it.name.head_name() == "chibi").is_none()
            && self
                .log
                .program
                .iter()
                .all(|form| classic::references(self.machine, form).0.iter().all(is_sound))
    }
}
