//! What is known of one error, whether it stopped an expansion or was found in the result.

use rustc_hash::FxHashMap;

use super::quoting::WrittenForm;
use crate::analysis::places::{is_users_macro, spelled_at, written_for};
use crate::analysis::{message, rejected};
use crate::machine::{Cause, Failure, Flaw, Machine, Rejection};
use crate::term::{Pos, Term};

/// How much of a list is looked at to tell code from data.
const SEARCHED_NODES: usize = 100;

/// What an error is known by in an edited copy of the program: a file, a line and a message. An edit
/// that moves the line of another error is taken to add one.
pub(super) type Signature = (Option<(String, usize)>, String);

/// How often each error occurs.
pub(super) type Tally = FxHashMap<Signature, usize>;

pub(super) enum Symptom {
    /// An index into the log's failures.
    Failed(usize),
    Rejected(Box<Rejection>),
}

impl Symptom {
    /// The failures, and then what the dialect rejects.
    pub(super) fn all(machine: &Machine) -> Vec<Symptom> {
        let failures = 0..machine.log().map_or(0, |log| log.failures.len());
        let rejections = machine.context().symbols.owning(|| machine.dialect().rejections(machine));
        let rejections = rejections.into_iter().map(|it| Symptom::Rejected(Box::new(it)));
        failures.map(Symptom::Failed).chain(rejections).collect()
    }

    pub(super) fn failure<'a>(&self, machine: &'a Machine) -> Option<&'a Failure> {
        let Symptom::Failed(index) = self else { return None };
        machine.log()?.failures.get(*index)
    }

    pub(super) fn rejection(&self) -> Option<&Rejection> {
        let Symptom::Rejected(rejection) = self else { return None };
        Some(rejection)
    }

    pub(super) fn flaw(&self) -> Option<Flaw> {
        self.rejection().map(|it| it.flaw)
    }

    pub(super) fn is_endless(&self, machine: &Machine) -> bool {
        self.failure(machine).is_some_and(|it| matches!(it.fault.cause(), Cause::Endless(_)))
    }

    /// Whether a trial can tell if it is gone. An error at run time counts only in generated code, and only
    /// where macros expand as the program runs.
    pub(super) fn shows_in_a_trial(&self, machine: &Machine) -> bool {
        let Some(Failure { fault, step }) = self.failure(machine) else { return true };
        let is_generated = fault.trace().and_then(|trace| trace.site?.step()).is_some();
        !matches!(fault.cause(), Cause::Limit)
            && (step.is_some() || is_generated && machine.dialect().expands_by_running())
    }

    /// Whether it is a written use of a name that nothing defines, which a faulty macro may have been meant to.
    pub(super) fn may_follow_from_another(&self) -> bool {
        self.rejection().is_some_and(|it| {
            matches!(it.flaw, Flaw::UndefinedFunction | Flaw::UnknownName)
                && [&it.culprit, &it.within].iter().all(|piece| piece.origin().step().is_none())
        })
    }

    /// Whether the rejected code reads as data: a name with no meaning, or a list of things that are no code.
    pub(super) fn reads_as_data(&self, machine: &Machine) -> bool {
        let Some(Rejection { flaw, culprit, .. }) = self.rejection() else { return false };
        let parts = || culprit.descendants().take(SEARCHED_NODES);
        let operands = || parts().flat_map(|list| list.items().skip(1).take(SEARCHED_NODES));
        let names = || operands().filter(|it| it.as_symbol().is_some()).filter_map(|it| it.origin().pos());
        // Code has quotes in it, and variables, each of which also stands where it is bound.
        let is_like_code = || {
            let form = names().next().and_then(|place| WrittenForm::around(machine, place));
            let is_variable = |place| {
                let datum = form.as_ref().and_then(|form| Some((form, form.at(place)?)));
                datum.is_some_and(|(form, name)| {
                    form.namesakes(name).filter(|it| it.level == name.level).count() > 1
                })
            };
            parts().any(|it| machine.dialect().notation().mark_of(it).is_some()) || names().any(is_variable)
        };
        match flaw {
            Flaw::UnboundVariable => true,
            Flaw::WrongArity | Flaw::Duplicate => false,
            _ if !culprit.is_pair() => *flaw == Flaw::IllegalPattern,
            _ if culprit.head().is_none() => !is_like_code(),
            _ => *flaw == Flaw::UndefinedFunction && names().next().is_some() && !is_like_code(),
        }
    }

    /// The faulty piece of code; for a failure, the call that was being expanded.
    pub(super) fn culprit<'a>(&'a self, machine: &'a Machine) -> Option<&'a Term> {
        match self.failure(machine) {
            Some(failure) => Some(&failure.fault.trace()?.lineage.as_ref()?.call),
            None => self.rejection().map(|it| &it.culprit),
        }
    }

    /// The faulty code that the user wrote, or else the user's call that led to it.
    pub(super) fn place(&self, machine: &Machine) -> Option<Pos> {
        let Some(failure) = self.failure(machine) else { return rejected::place(machine, self.rejection()?) };
        let trace = failure.fault.trace()?;
        let Some(call) = &trace.lineage else { return written_for(machine, trace.site?) };
        call.chain().find(|it| is_users_macro(&it.definition)).unwrap_or(call).place
    }

    /// Where a macro's body went wrong, or where the dialect placed the fault.
    pub(super) fn raised_at(&self, machine: &Machine) -> Option<Pos> {
        let fault = &self.failure(machine)?.fault;
        let site = || fault.trace()?.site;
        fault.place().or_else(|| site()?.pos()).or_else(|| written_for(machine, site()?))
    }

    /// The culprit and the list around it, each with where it is spelled out.
    pub(super) fn pieces<'a>(&'a self, machine: &'a Machine) -> impl Iterator<Item = (&'a Term, Pos)> {
        let pieces = self.culprit(machine).into_iter().chain(self.rejection().map(|it| &it.within));
        pieces.filter_map(|piece| Some((piece, spelled_at(piece)?)))
    }

    pub(super) fn signature(&self, machine: &Machine) -> Signature {
        let (place, text) = match self.failure(machine).map(|it| &it.fault) {
            Some(fault) => {
                let outermost = fault.trace().and_then(|trace| trace.lineage.as_ref()?.chain().last()?.place);
                // How an endless expansion is stopped depends on the limits, which a trial lowers.
                let text = if self.is_endless(machine) { String::new() } else { message(machine, fault) };
                (outermost.or(fault.place()), text)
            }
            None => (self.place(machine), self.rejection().map(|it| it.message.clone()).unwrap_or_default()),
        };
        let line = |place| {
            let file = machine.context().sources().file_of(place)?;
            Some((file.name().to_owned(), file.line_of(file.offset(place))))
        };
        (place.and_then(line), text)
    }
}

pub(super) fn tally(signatures: impl Iterator<Item = Signature>) -> Tally {
    let mut tally = Tally::default();
    signatures.for_each(|signature| *tally.entry(signature).or_default() += 1);
    tally
}
