//! `include-file` and `include-lib`: a step that puts a file's forms in the place of its name.

pub(crate) mod header;

use std::rc::Rc;

use super::forms::malformed;
use crate::dialect::erlang::project::Layout;
use crate::machine::{
    At, Definition, Endless, Fault, Flow, Level, Machine, Mode, Outcome, Scope, StepKind, Transformer,
    Warning,
};
use crate::term::{SourceFile, Term};

/// LFE's own library of Scheme spellings, which works here with no LFE installed.
pub(super) fn scheme_spellings(machine: &Machine) -> Rc<SourceFile> {
    machine.context().project.built_in("scm.lfe", include_str!("scm.lfe"))
}

struct Include(Outcome<Rc<SourceFile>>);

pub(super) fn step(machine: &mut Machine, form: &Term, at: &At) -> Flow {
    let name = form.car().unwrap_or(form);
    let definition = Definition::of_macro(name, Include(find(machine, form)), &Term::NIL, Level::Predefined);
    machine.step(form.clone(), Rc::new(definition), machine.scope.clone(), at.clone(), Some(Mode::TopLevel))
}

fn find(machine: &Machine, form: &Term) -> Outcome<Rc<SourceFile>> {
    let name = form.nth(1).and_then(file_name).ok_or_else(|| malformed(form))?;
    if name == "lfe/include/scm.lfe" {
        return Ok(scheme_spellings(machine));
    }
    let project = &machine.context().project;
    let from = form.origin().pos().and_then(|pos| project.sources().file_of(pos));
    let layout = Layout::of(project);
    let found = layout.find_include(&name, from.as_deref(), form.head_name() == "include-lib");
    match (&found, &*name) {
        (Err(_), "lfe/include/clj.lfe") => {
            return Ok(project.built_in("include/clj.lfe", include_str!("clj.lfe")));
        }
        (Err(_), "lfe/include/cl.lfe") => {
            return Ok(project.built_in("include/cl.lfe", include_str!("cl.lfe")));
        }
        _ => {}
    }
    let path = found.map_err(|missing| Fault::fatal(missing.to_string()))?;
    layout.load(&path).map_err(|error| {
        if error.is_limit() { Fault::limit(error.to_string()) } else { Fault::fatal(error.to_string()) }
    })
}

fn file_name(operand: &Term) -> Option<String> {
    match operand.as_bits() {
        Some(bits) => String::from_utf8(bits.as_binary()?.to_vec()).ok(),
        None => operand.to_string_of_codes(),
    }
}

/// The files from `file` down to the one that includes it again, if the running include does that.
fn cycle(machine: &Machine, file: &Rc<SourceFile>) -> Option<Vec<String>> {
    let enclosing = machine.running_macro()?.chain().skip(1).filter_map(|call| {
        (&**call.definition.transformer()? as &dyn std::any::Any).downcast_ref::<Include>()?.0.as_ref().ok()
    });
    let open: Vec<&Rc<SourceFile>> = enclosing.collect();
    // A file that includes itself may still end, by redefining a macro. A third time it will not.
    let mut repeats = (0..open.len()).filter(|index| Rc::ptr_eq(open[*index], file));
    let (nearest, _) = repeats.next().zip(repeats.next())?;
    Some(open[..=nearest].iter().rev().map(|file| file.name().to_owned()).collect())
}

fn translate_header(machine: &mut Machine, file: &Rc<SourceFile>) -> Outcome<Vec<Term>> {
    let context = machine.context().clone();
    let header = header::translate(&context.project, file, &context.defines)?;
    for (pos, message) in header.warnings {
        machine.warn(Warning::remark("header", message, Some(pos)));
    }
    Ok(header.forms)
}

impl Transformer for Include {
    fn invoke(self: Rc<Self>, machine: &mut Machine, _: &Term, _: &Scope) -> Outcome<Flow> {
        let file = self.0.clone()?;
        if let Some(files) = cycle(machine, &file) {
            return Err(Fault::endless(Endless::Include(files)));
        }
        let is_header = file.name().to_ascii_lowercase().ends_with(".hrl");
        let forms =
            if is_header { translate_header(machine, &file)? } else { machine.context().forms(&file)? };
        Ok(Flow::Return(Term::cons(atom!("progn"), Term::list(forms))))
    }

    fn kind(&self) -> StepKind {
        StepKind::Include
    }
}
