//! Guesses that a file which fails is written in another dialect.

use crate::dialect;
use crate::machine::{Dialect, Machine};
use crate::syntax::read_text;
use crate::term::Term;

/// How many of a file's forms are looked at.
const SAMPLE: usize = 200;

/// A hint about `--dialect`, if another dialect reads the opened file and knows more of its forms.
pub(super) fn hint(machine: &Machine) -> Option<String> {
    let (context, ours) = (machine.context(), machine.dialect());
    let file = &context.file()?;
    let is_our_macro = |form: &Term| form.head().is_some_and(|it| machine.scope.macro_named(it).is_some());
    let our_score = |forms: &[Term]| known_forms(ours, forms, is_our_macro);
    let read = context.forms(file);
    if read.as_ref().is_ok_and(|forms| our_score(forms) * 2 > forms.len().min(SAMPLE)) {
        return None;
    }
    let others = dialect::ALL.iter().rev().filter(|other| other.id() != ours.id());
    let candidates = others.filter_map(|other| {
        let forms = read_text(file.text(), other.notation()).ok()?;
        let (score, to_beat) = (known_forms(*other, &forms, |_| false), our_score(&forms));
        (score > to_beat || (read.is_err() && to_beat == 0)).then_some((score, other))
    });
    let (score, best) = candidates.max_by_key(|(score, _)| *score)?;
    let verb = if score > 0 { "looks like" } else { "can be read as" };
    let (theirs, id) = (best.name(), best.id());
    Some(format!("the file {verb} {theirs} but was opened as {}; try --dialect {id}", ours.name()))
}

/// How many top-level forms start with one of a dialect's own operators, in either case.
fn known_forms(dialect: &dyn Dialect, forms: &[Term], is_macro: impl Fn(&Term) -> bool) -> usize {
    let predefined = dialect.predefined_macros();
    let is_known = |form: &&Term| {
        let name = form.head_name();
        let spellings = [name.to_lowercase(), name.to_uppercase()];
        is_macro(form) || spellings.iter().any(|it| dialect.is_core_form(it) || predefined.contains(&&**it))
    };
    forms.iter().take(SAMPLE).filter(is_known).count()
}
