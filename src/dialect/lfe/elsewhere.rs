//! The macros of other files that a call does not reach: not included, not exported, or not qualified.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{library, loader};
use crate::dialect::erlang::project::{Layout, ModuleFile};
use crate::machine::{Machine, MissedMacro};
use crate::project::{Project, canonical, entries};
use crate::term::{Symbol, Term};

/// How many files beside the program and in its include folders are searched.
const MOST_FILES: usize = 200;

/// The file that defines each macro, of those near the program.
struct NearbyMacros(FxHashMap<String, PathBuf>);

pub(super) fn find(machine: &Machine, name: Symbol) -> Option<MissedMacro> {
    let (context, name) = (machine.context(), name.name());
    let (project, layout) = (&context.project, Layout::of(&context.project));
    let qualified = name.split_once(':').filter(|(module, local)| !module.is_empty() && !local.is_empty());
    if qualified.is_some_and(|(module, _)| library::source(module).is_some()) {
        return None;
    }
    let (path, local) = match qualified
        .map(|(module, local)| (loader::find_source(&layout, Symbol::new(module)), local))
    {
        Some((ModuleFile::Source(path), local)) => (path, local),
        Some(_) => return None,
        None => {
            (project.about_folders(&project.main_folder(), || nearby(project)).0.get(&*name)?.clone(), &*name)
        }
    };
    let file = layout.load(&path).ok()?;
    let offset = defined_macros(file.text()).find(|(_, it)| *it == local)?.0;
    let forms = if is_lfe(&path) { context.forms(&file).ok()? } else { Vec::new() };
    let header = forms.iter().find_map(|form| form.operands_of("defmodule"));
    let Some((module, attributes)) = header.and_then(|it| it.head().zip(it.cdr())) else {
        if qualified.is_some() {
            return None;
        }
        let file_name = path.file_name()?.display();
        return Some(MissedMacro {
            place: Some(file.pos(offset)),
            reason: format!("the macro `{local}` is defined in {}, which is not included here", file.name()),
            hint: Some(format!("add (include-file \"{file_name}\") above the call")),
            spelling: None,
        });
    };
    let is_also_a_function =
        |form: &Term| form.operands_of("defun").and_then(Term::car).is_some_and(|it| it.is(local));
    if forms.iter().any(is_also_a_function) {
        return None;
    }
    let mut exported =
        attributes.items().filter_map(|it| it.operands_of("export-macro")).flat_map(Term::items);
    let (reason, hint, spelling) = match (exported.any(|it| it.is(local) || it.is("all")), qualified) {
        (true, Some(_)) => return None,
        (true, None) => (
            format!(
                "`{local}` is a macro of the module `{module}`, and expands only with that name in front"
            ),
            format!("call it as `{module}:{local}`"),
            Some(format!("{module}:{local}")),
        ),
        (false, _) => (
            format!("the module `{module}` defines the macro `{local}`, but does not export it"),
            match qualified {
                Some(_) => format!("add (export-macro {local}) to that module"),
                None => {
                    format!("add (export-macro {local}) to that module, and call it as `{module}:{local}`")
                }
            },
            None,
        ),
    };
    Some(MissedMacro { place: Some(file.pos(offset)), reason, hint: Some(hint), spelling })
}

fn is_lfe(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "lfe")
}

/// The files are read apart from the program, which does not depend on them.
fn nearby(project: &Project) -> NearbyMacros {
    let (apart, home) = (project.unread(), project.main_folder());
    let folders = [home.join("include"), home.join("../include")];
    let folders = folders.iter().map(PathBuf::as_path).chain(project.include_path().skip(1));
    let paths = folders.flat_map(|folder| entries(&canonical(folder))).map(|entry| entry.path());
    let mut macros = FxHashMap::default();
    for path in paths.filter(|it| is_lfe(it) || it.extension().is_some_and(|it| it == "hrl")).take(MOST_FILES)
    {
        let Ok(file) = apart.load(&path) else { continue };
        for (_, name) in defined_macros(file.text()) {
            macros.entry(name.to_owned()).or_insert_with(|| path.clone());
        }
    }
    NearbyMacros(macros)
}

/// The offset and the name of each macro whose definition starts a line, in LFE or in a header.
fn defined_macros(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let starts = std::iter::once(0).chain(text.match_indices('\n').map(|(offset, _)| offset + 1));
    starts.filter_map(|start| {
        let keyword = |it: &str| text[start..].strip_prefix(it);
        let rest = ["(defmacro ", "(defsyntax ", "-define("].into_iter().find_map(keyword)?.trim_start();
        let name = rest.split(|c: char| c.is_whitespace() || "(),".contains(c)).next()?;
        Some((text.len() - rest.len(), name))
    })
}
