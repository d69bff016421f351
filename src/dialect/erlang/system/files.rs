//! Reading files, within the project and the installation. Every answer is kept, so that a replay gets the same.

use std::cell::RefCell;
use std::fs::Metadata;
use std::io;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::applications::string;
use crate::dialect::erlang::beam;
use crate::dialect::erlang::project::Layout;
use crate::dialect::erlang::syntax::constant::consult;
use crate::dialect::erlang::values::arguments::{bytes, couple};
use crate::dialect::erlang::values::chardata::{atom_or_text, binary, latin1};
use crate::machine::{Builtin, Fault, Machine, Outcome};
use crate::project::{Project, canonical, entries, resolved};
use crate::term::{SourceKind, Term};

pub(super) static FUNCTIONS: &[Builtin] = &[
    Builtin::reading("read", 1, "`{ok, Bytes}` or an error.", |m, a| ask(m, "read", &a[0], read)),
    Builtin::reading("consult", 1, "`{ok, Terms}` or an error.", |m, a| ask(m, "consult", &a[0], terms)),
    Builtin::reading("list", 1, "`{ok, Names}` or an error.", |m, a| {
        ask(m, "list", &a[0], |_, path, metadata| {
            let names = entries(path).into_iter().map(|entry| string(Path::new(&entry.file_name())));
            Ok(if metadata.is_dir() { ok(Term::list(names)) } else { error(atom!("enotdir")) })
        })
    }),
    Builtin::reading("describe", 1, "`{ok, {Type, Size}}` or an error.", |m, a| {
        ask(m, "describe", &a[0], |_, _, metadata| {
            let kind = if metadata.is_dir() {
                "directory"
            } else if metadata.is_file() {
                "regular"
            } else {
                "other"
            };
            Ok(ok(couple(Term::symbol(kind), Term::count(metadata.len() as usize))))
        })
    }),
    Builtin::pure("current_folder", 0, "The folder that relative names start from.", |_| {
        Ok(string(&canonical(Path::new(""))))
    }),
    Builtin::pure("chunks", 1, "`{ok, Chunks}` for the bytes of a `.beam`, or an error.", |a| {
        let listed = |file: &[u8]| {
            let chunks = beam::chunks(file)?.into_iter();
            Ok(Term::list(chunks.map(|(name, _, data)| couple(Term::string(&latin1(name)), binary(data)))))
        };
        let chunks = beam::unzipped(bytes(&a[0])?).and_then(|file| listed(&file));
        Ok(chunks.map_or_else(|why: String| error(Term::string(&why)), ok))
    }),
];

#[derive(Default)]
struct Answers(RefCell<FxHashMap<(&'static str, String), Outcome>>);

fn ok(value: Term) -> Term {
    couple(atom!("ok"), value)
}

fn error(reason: Term) -> Term {
    couple(atom!("error"), reason)
}

/// `answer` is given the path without links, if there is something there that the program may read.
fn ask(
    machine: &Machine,
    question: &'static str,
    name: &Term,
    answer: fn(&Project, &Path, Metadata) -> Outcome,
) -> Outcome {
    let (project, Ok(name)) = (&machine.context().project, atom_or_text(name)) else {
        return Ok(error(atom!("badarg")));
    };
    let first_time = || {
        let real = allowed(project, &name)?;
        real.metadata()
            .map_or_else(|cause| Ok(error(posix(&cause))), |metadata| answer(project, &real, metadata))
    };
    project.note_unchecked_answer();
    let answers = project.memo(Answers::default);
    answers.0.borrow_mut().entry((question, name.clone())).or_insert_with(first_time).clone()
}

fn allowed(project: &Project, name: &str) -> Outcome<PathBuf> {
    let real = resolved(&Path::new(".").join(name));
    // A `..` is left only after a part that does not exist, and then nothing is there.
    let existing: PathBuf = real.components().take_while(|part| *part != Component::ParentDir).collect();
    if Layout::of(project).may_read(&existing) {
        return Ok(real);
    }
    let fault = Fault::fatal(format!(
        "reading {} is not allowed: it is outside the project and the installation",
        real.display()
    ));
    Err(fault.with_hint("--allow-read PATH allows a file, or all in a folder"))
}

fn posix(cause: &io::Error) -> Term {
    Term::symbol(match cause.kind() {
        io::ErrorKind::NotFound => "enoent",
        io::ErrorKind::PermissionDenied => "eacces",
        io::ErrorKind::NotADirectory => "enotdir",
        _ => "einval",
    })
}

fn contents(project: &Project, path: &Path, metadata: &Metadata) -> Outcome<Result<Vec<u8>, Term>> {
    match project.read_bytes(path) {
        Err(cause) if cause.is_limit() => Err(Fault::limit(cause.to_string())),
        Err(_) if metadata.is_dir() => Ok(Err(error(atom!("eisdir")))),
        read => Ok(read.map_err(|_| error(atom!("eacces")))),
    }
}

fn read(project: &Project, path: &Path, metadata: Metadata) -> Outcome {
    Ok(contents(project, path, &metadata)?.map_or_else(|error| error, |bytes| ok(binary(bytes))))
}

/// A mistake is `{Line, file, Message}`, which `file:format_error` words.
fn terms(project: &Project, path: &Path, metadata: Metadata) -> Outcome {
    let text = match contents(project, path, &metadata)? {
        Ok(bytes) => String::from_utf8(bytes).unwrap_or_else(|error| latin1(error.as_bytes())),
        Err(error) => return Ok(error),
    };
    let file = project.add_text(&path.display().to_string(), &text, SourceKind::Library);
    Ok(match consult(&file) {
        Ok(terms) => ok(Term::list(terms).to_data()),
        Err(mistake) => {
            let line = Term::count(file.locate(mistake.pos).line);
            error(Term::tuple([line, atom!("file"), Term::string(&mistake.message)]))
        }
    })
}
