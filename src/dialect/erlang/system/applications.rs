//! Where the applications are, and what their resource files and `sys.config` say.

use std::path::Path;

use crate::dialect::erlang::project::Layout;
use crate::dialect::erlang::values::arguments::{OrRaise, couple};
use crate::machine::{Builtin, Machine, Outcome};
use crate::term::{Name, Term};

pub(super) static FUNCTIONS: &[Builtin] = &[
    Builtin::reading("resource", 1, "The terms of an application's resource file, or `false`.", |m, a| {
        let terms = layout(m).application_resource(&name(&a[0])?).transpose()?;
        Ok(terms.map_or(Term::truth(false), |terms| Term::list(terms).to_data()))
    }),
    Builtin::reading("config", 0, "The terms of `sys.config`.", |m, _| {
        Ok(Term::list(layout(m).system_config()?).to_data())
    }),
    Builtin::reading("release", 0, "The installed release of OTP.", |m, _| {
        Ok(Term::int(layout(m).release()))
    }),
    Builtin::reading("folder", 1, "An application's folder, or `false`.", |m, a| {
        Ok(layout(m).application_folder(&name(&a[0])?).as_deref().map_or(Term::truth(false), string))
    }),
    Builtin::reading("folders", 0, "The folders of all applications.", |m, _| {
        Ok(Term::list(layout(m).application_folders().map(string)))
    }),
    Builtin::reading(
        "application",
        1,
        "The name and folder of a module's application, or `false`.",
        |m, a| {
            let (layout, extensions) = (layout(m), [m.dialect().extensions(), &["erl", "beam"]].concat());
            let found = layout.application_of(&name(&a[0])?, &extensions);
            Ok(found.map_or(Term::truth(false), |(name, folder)| couple(Term::symbol(name), string(folder))))
        },
    ),
];

fn layout(machine: &Machine) -> Layout<'_> {
    Layout::of(&machine.context().project)
}

fn name(atom: &Term) -> Outcome<Name> {
    atom.as_name().or_badarg()
}

pub(super) fn string(path: &Path) -> Term {
    Term::string(&path.to_string_lossy())
}
