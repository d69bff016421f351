//! `include` and its kin, which put the forms of other files in their place.

use std::path::PathBuf;
use std::rc::Rc;

use super::{Native, begin};
use crate::dialect::scheme::load_path;
use crate::dialect::scheme::notation::brief;
use crate::machine::{Definition, Endless, Fault, Flow, Lineage, Machine, Outcome, StepKind, reserve};
use crate::project::NotFound;
use crate::term::{SourceFile, Term, meter};

type Search = fn(&Machine, &str, Option<&SourceFile>) -> Result<PathBuf, NotFound>;

const fn including(name: &'static str) -> Native {
    Native {
        name,
        kind: StepKind::Include,
        expand: |machine, call| include(machine, call, load_path::find_include),
    }
}

pub(super) const MACROS: [Native; 4] = [
    including("include"),
    including("include-ci"),
    including("include-library-declarations"),
    Native {
        expand: |machine, call| {
            include(machine, call, |machine, name, _| load_path::find_on_path(machine, name))
        },
        ..including("include-from-path")
    },
];

/// At top level, loading a file that is named outright is including it.
pub(crate) fn load_as_include(form: &Term) -> Option<Rc<Definition>> {
    let [name] = form.operands_of("load")?.exactly()?;
    name.as_text().map(|_| Rc::new(including("load").definition()))
}

fn include(machine: &Machine, call: &Term, search: Search) -> Outcome<Flow> {
    let (mut forms, mut nodes, from) = (Vec::new(), 0, file_holding(machine, call));
    for name in call.skip(1).items() {
        let unnamed = || Fault::fatal(format!("a file's name must be a string, not {}", brief(name)));
        let path = search(machine, name.as_text().ok_or_else(unnamed)?, from.as_deref());
        let file = load_path::load(machine, &path.map_err(|miss| Fault::fatal(miss.to_string()))?)?;
        check_acyclic(machine, call, &file)?;
        for form in machine.context().forms(&file)? {
            nodes += form.size() as usize;
            forms.push(form);
        }
        reserve(nodes, meter::PAIR_BYTES)?;
    }
    Ok(Flow::Return(begin(Term::list(forms))))
}

fn file_holding(machine: &Machine, call: &Term) -> Option<Rc<SourceFile>> {
    machine.context().sources().file_of(call.origin().pos()?)
}

/// Refuses a file that the chain of inclusions around `call` has passed through.
fn check_acyclic(machine: &Machine, call: &Term, file: &Rc<SourceFile>) -> Outcome<()> {
    let chain = machine.running_macro().into_iter().flat_map(|running| running.chain().skip(1));
    let is_inclusion = |outer: &&Lineage| outer.definition.kind() == StepKind::Include;
    let calls = std::iter::once(call).chain(chain.filter(is_inclusion).map(|outer| &outer.call));
    let mut names = vec![file.name().to_owned()];
    for holder in calls.filter_map(|call| file_holding(machine, call)) {
        names.push(holder.name().to_owned());
        if Rc::ptr_eq(&holder, file) {
            names.reverse();
            return Err(Fault::endless(Endless::Include(names)));
        }
    }
    Ok(())
}
