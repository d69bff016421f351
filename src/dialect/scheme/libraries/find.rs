//! From a library's name to its text.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::dialect::scheme::load_path::{self, Folders};
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::state::current_module;
use crate::dialect::scheme::toplevel::is_r6rs_library;
use crate::machine::{Fault, Machine, Outcome};
use crate::term::{SourceFile, Term};

const BUILT_IN: &str = include_str!("built-in.scm");

/// The libraries that hold nothing but standard names, which are always in scope.
const STANDARD: &str = "guile,ice-9 ports,ice-9 ports internal,scheme base,scheme case-lambda,scheme char,scheme complex,scheme cxr,\
    scheme eval,scheme file,scheme inexact,scheme lazy,scheme load,scheme process-context,scheme r5rs,\
    scheme read,scheme repl,scheme time,scheme write,rnrs eval,rnrs exceptions,rnrs files,rnrs io simple,\
    rnrs mutable-pairs,rnrs mutable-strings,rnrs programs,rnrs r5rs,rnrs syntax-case,rnrs unicode,rnrs control";

/// Those whose names are standard too, for a machine that has no file for them.
const STANDARD_IF_ABSENT: &str = "srfi 0,srfi 1,srfi 6,srfi 8,srfi 9,srfi 11,srfi 16,srfi 23,srfi 28,srfi 30,\
    srfi 34,srfi 39,srfi 46,srfi 62,srfi 87,ice-9 format,ice-9 receive,ice-9 optargs";

/// In the order in which they are tried. The last is what a build turns into the module.
const ENDINGS: [&str; 8] =
    [".sld", ".guile.sls", ".sls", ".scm", ".ss", ".sch", ".chezscheme.sls", ".scm.in"];

/// How many forms may stand before a file's declaration.
const LEADING_FORMS: usize = 20;

pub(super) enum Found {
    Standard,
    /// The file of the built-in libraries, and its form for this one.
    BuiltIn(Rc<SourceFile>, Term),
    File(Rc<SourceFile>),
}

/// A library's name without its version.
pub(super) fn unversioned(name: &Term) -> Outcome {
    let parts: Vec<Term> =
        name.items().take_while(|part| !part.is_pair() && !part.is_nil()).cloned().collect();
    if parts.is_empty() || parts.iter().any(|part| part.as_symbol().is_none() && part.as_count().is_none()) {
        return Err(
            Fault::fatal(format!("{} is not the name of a library", brief(name))).at(name.origin().pos())
        );
    }
    Ok(Term::list_from(parts.into_iter(), Term::NIL, name.origin()))
}

fn words(name: &Term) -> Vec<String> {
    name.items().map(|part| part.as_name().map_or_else(|| brief(part), String::from)).collect()
}

/// The words of a name with a SRFI's number as `prefix` and digits. R6RS puts a colon before the number,
/// and a word after it that only says what the SRFI is about.
fn with_srfi_as(words: &[String], prefix: &str) -> Vec<String> {
    match words {
        [srfi, number, rest @ ..] if srfi == "srfi" => {
            let rest = if number.starts_with(':') { rest.get(1..).unwrap_or_default() } else { rest };
            let digits = number.trim_start_matches(':').trim_start_matches("srfi-");
            [&[srfi.clone(), format!("{prefix}{digits}")], rest].concat()
        }
        _ => words.to_vec(),
    }
}

/// R6RS systems write what a file's name may not hold in hexadecimal.
fn encoded(word: &str) -> String {
    word.chars()
        .map(|c| if ":*?!<>|".contains(c) { format!("%{:02x}", c as u32) } else { c.into() })
        .collect()
}

/// The ways in which a name is a path, without an ending.
fn stems(words: &[String]) -> Vec<String> {
    let mut stems = vec![words.join("/"), encoded(&words.join("/"))];
    stems.dedup();
    stems
}

/// The name in the first declaration of a file. A file that cannot be read is taken to have the wanted one.
fn declared_name(machine: &Machine, file: &Rc<SourceFile>, wanted: &Term) -> Option<Term> {
    for index in 0..LEADING_FORMS {
        let Ok(form) = machine.context().form(file, index) else { return Some(wanted.clone()) };
        let form = form?;
        if form.head_name().is_among(&["define-library", "define-module"]) || is_r6rs_library(&form) {
            return unversioned(form.nth(1)?).ok();
        }
    }
    None
}

/// The first file in `folders` that is one of `stems` with an ending, and that `is_right` accepts.
fn search(
    machine: &Machine,
    folders: &[PathBuf],
    stems: &[String],
    is_right: impl Fn(&Rc<SourceFile>) -> bool,
) -> Outcome<Option<Rc<SourceFile>>> {
    let (known, project) = (Folders::of(machine), &machine.context().project);
    for (folder, stem) in folders.iter().flat_map(|folder| stems.iter().map(move |stem| (folder, stem))) {
        for path in ENDINGS.map(|ending| folder.join(format!("{stem}{ending}"))) {
            let file = known.has_file(project, &path).then(|| load_path::load(machine, &path)).transpose()?;
            if let Some(file) = file.filter(&is_right) {
                return Ok(Some(file));
            }
        }
    }
    Ok(None)
}

fn find_file(machine: &Machine, name: &Term, words: &[String]) -> Outcome<Option<Rc<SourceFile>>> {
    let (folders, own) = (Folders::of(machine), stems(words));
    let declares = |file: &Rc<SourceFile>| declared_name(machine, file, name).is_some();
    let declares_it = |file: &Rc<SourceFile>| declared_name(machine, file, name).as_ref() == Some(name);
    let installed = || search(machine, &folders.installed, &stems(&with_srfi_as(words, "srfi-")), declares);
    let searches: [&dyn Fn() -> Outcome<Option<Rc<SourceFile>>>; 6] = [
        &|| if current_module(machine).is_trusted() { installed() } else { Ok(None) },
        &|| search(machine, &load_path::added_folders(machine), &own, declares),
        &|| search(machine, &folders.named, &own, declares),
        &|| search(machine, &folders.guessed, &own, declares_it),
        // A checkout seldom has the name of the first word, which it stands for.
        &|| search(machine, &folders.guessed, &stems(&words[1..]), declares_it),
        &installed,
    ];
    searches.iter().find_map(|search| search().transpose()).transpose()
}

fn built_in(machine: &Machine, name: &Term, text: &str) -> Outcome<Option<Found>> {
    if !BUILT_IN.contains(&format!("\n(library ({text})")) {
        return Ok(None);
    }
    let file = machine.context().project.built_in("built-in.scm", BUILT_IN);
    let form = machine.context().forms(&file)?.into_iter().find(|form| form.nth(1) == Some(name));
    Ok(form.map(|form| Found::BuiltIn(file, form)))
}

/// `name` is `unversioned`.
pub(super) fn find(machine: &Machine, name: &Term) -> Outcome<Option<Found>> {
    let words = words(name);
    let is_among = |list: &str, words: &[String]| list.split(',').any(|known| known == words.join(" "));
    if is_among(STANDARD, &words) {
        return Ok(Some(Found::Standard));
    }
    if let Some(found) = built_in(machine, name, &words.join(" "))? {
        return Ok(Some(found));
    }
    let stand_in = || is_among(STANDARD_IF_ABSENT, &with_srfi_as(&words, "")).then_some(Found::Standard);
    Ok(find_file(machine, name, &words)?.map(Found::File).or_else(stand_in))
}

pub(super) fn not_found(machine: &Machine, name: &Term) -> Fault {
    let (words, folders) = (words(name), Folders::of(machine));
    let (stem, project) = (words.join("/"), &machine.context().project);
    let places = folders
        .named
        .iter()
        .flat_map(|it| [".sld", ".sls", ".scm"].map(|end| it.join(format!("{stem}{end}"))));
    let hint = match project.first_of(&stem, places).map(|path| path.display().to_string()) {
        Ok(path) => format!("{path} is there, but has no `define-library`, `library` or `define-module`"),
        Err(_) if folders.installed.is_empty() && matches!(&*words[0], "ice-9" | "srfi" | "sxml" | "system" | "web") => {
            "Guile's modules are read from its source; install Guile 3.0, or name its folder in GUILE_LOAD_PATH".into()
        }
        Err(_) => {
            let shown = |it: &PathBuf| if it == Path::new("") { ".".into() } else { it.display().to_string() };
            let mut sought: Vec<String> = folders.named.iter().chain(folders.installed.first()).map(shown).collect();
            sought.dedup();
            format!("there is no {stem}.sld, .sls or .scm in {}; add a folder with `-I DIR`", sought.join(", "))
        }
    };
    Fault::fatal(format!("cannot find the library {}", brief(name))).at(name.origin().pos()).with_hint(hint)
}
