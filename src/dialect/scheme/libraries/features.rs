//! What a program can ask about its surroundings while it expands.

use super::find::{find, unversioned};
use crate::dialect::scheme::expand::begin;
use crate::dialect::scheme::hygiene::to_datum;
use crate::dialect::scheme::library::FEATURES;
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::state::{Standard, current_module, state};
use crate::machine::{Fault, Flow, Machine, Outcome, Warning};
use crate::project::canonical;
use crate::term::Term;

/// What Guile 3.0 adds to `FEATURES`.
const GUILE_FEATURES: &str = "guile guile-2 guile-2.2 guile-3 guile-3.0 r5rs r6rs ieee-float srfi-0 srfi-4 srfi-6 \
    srfi-13 srfi-14 srfi-16 srfi-23 srfi-30 srfi-39 srfi-46 srfi-55 srfi-61 srfi-62 srfi-87";

/// How deep a requirement of `cond-expand` may nest.
const REQUIREMENT_DEPTH: u32 = 64;

/// A module of Guile's gets Guile's branch. Any other gets the portable one, or for want of it Guile's.
pub(super) fn cond_expand(machine: &mut Machine, call: &Term) -> Outcome<Flow> {
    let standard = current_module(machine).standard;
    for is_guile in [standard == Standard::Guile, true] {
        for clause in call.skip(1).items() {
            let malformed = || Fault::fatal(format!("malformed `cond-expand` clause: {}", brief(clause)));
            let (requirement, forms) = clause.split().ok_or_else(malformed)?;
            if is_met(machine, requirement, is_guile, 0).ok_or_else(malformed)? {
                return Ok(Flow::Return(begin(forms.clone())));
            }
        }
    }
    let asked: Vec<String> = call.skip(1).items().filter_map(Term::car).take(6).map(brief).collect();
    let message = format!("no clause of `cond-expand` applies; it asks for {}", asked.join(" or "));
    let hint = format!("add an `else` clause, or one for `guile` or any of: {}", FEATURES.join(" "));
    // R7RS lets such a form mean nothing, which its libraries count on.
    if standard != Standard::R7rs {
        return Err(Fault::fatal(message).with_hint(hint));
    }
    let place = machine.running_macro().and_then(|running| running.place);
    machine.warn(Warning { hint: Some(hint), is_remark: true, ..Warning::new("no-branch", message, place) });
    Ok(Flow::Return(begin(Term::NIL)))
}

fn is_met(machine: &Machine, requirement: &Term, is_guile: bool, depth: u32) -> Option<bool> {
    let modules = &state(machine).modules;
    if let Some(feature) = requirement.as_name() {
        let srfi = list![atom!("srfi"), Term::symbol(&feature)];
        let is_of_guile =
            || GUILE_FEATURES.split(' ').any(|it| it == feature) || modules.named(&srfi).is_some();
        return Some(feature == "else" || feature.is_among(&FEATURES) || is_guile && is_of_guile());
    }
    let operands = requirement.cdr().filter(|_| depth < REQUIREMENT_DEPTH)?;
    let answers =
        || operands.items().map(|it| is_met(machine, it, is_guile, depth + 1)).collect::<Option<Vec<bool>>>();
    match &*requirement.head_name() {
        "and" => Some(!answers()?.contains(&false)),
        "or" => Some(answers()?.contains(&true)),
        "not" => Some(answers()? == [false]),
        "library" => {
            let name = unversioned(&to_datum(operands.car()?)).ok()?;
            Some(modules.named(&name).is_some() || find(machine, &name).is_ok_and(|it| it.is_some()))
        }
        _ => None,
    }
}

pub(super) fn current_filename(machine: &mut Machine, _: &Term) -> Outcome<Flow> {
    let file =
        machine.running_macro().and_then(|running| machine.context().sources().file_of(running.place?));
    let path = file.and_then(|file| file.path().map(canonical));
    Ok(Flow::Return(path.map_or(Term::bool(false), |path| Term::text(path.display().to_string()))))
}
