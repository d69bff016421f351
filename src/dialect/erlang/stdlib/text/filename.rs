//! The `filename` module, for paths with slashes. It never looks at the disk.

use super::super::collections::lists::items;
use crate::dialect::erlang::values::arguments::{OrRaise, no_clause};
use crate::dialect::erlang::values::chardata::{self, Leaf, binary, leaves, string};
use crate::dialect::erlang::values::limits::reserve_list;
use crate::machine::{Builtin, Outcome};
use crate::term::Term;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("join", 1, "Joins a list of names.", |a| join(&items(&a[0])?)),
    Builtin::pure("join", 2, "Joins two names.", join),
    Builtin::pure("split", 1, "The components.", |a| {
        let name = name(&a[0])?;
        components(&name).map(|part| like(a, part)).collect::<Outcome<Vec<_>>>().map(Term::list)
    }),
    Builtin::pure("basename", 1, "The last component, without an optional extension.", |a| {
        let (name, extension) = (name(&a[0])?, a.get(1).map(name).transpose()?.unwrap_or_default());
        let last = name.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        like(a, last.strip_suffix(&extension).unwrap_or(last))
    })
    .up_to(2),
    Builtin::pure("dirname", 1, "All before the last component.", |a| {
        let name = name(&a[0])?;
        let folder = name.rsplit_once('/').map_or(".", |(folder, _)| folder.trim_end_matches('/'));
        like(a, if folder.is_empty() { "/" } else { folder })
    }),
    Builtin::pure("extension", 1, "The extension, with its dot.", |a| like(a, extension(&name(&a[0])?))),
    Builtin::pure("rootname", 1, "The name without its extension, or a given one.", |a| {
        let whole = name(&a[0])?;
        let ending = a.get(1).map_or_else(|| Ok(extension(&whole).to_owned()), name)?;
        like(a, whole.strip_suffix(&ending).filter(|root| !root.ends_with('/')).unwrap_or(&whole))
    })
    .up_to(2),
    Builtin::pure("pathtype", 1, "`absolute` or `relative`.", |a| {
        Ok(if name(&a[0])?.starts_with('/') { atom!("absolute") } else { atom!("relative") })
    }),
];

/// A name is a binary, an atom, or a nested list of characters and atoms.
fn name(term: &Term) -> Outcome<String> {
    let mut name = String::new();
    for leaf in leaves(term)? {
        match leaf {
            Leaf::Item(Term::Symbol(symbol, _)) | Leaf::Tail(Term::Symbol(symbol, _)) => {
                name += &symbol.name()
            }
            Leaf::Item(code) => name.push(code.as_code_point().or_no_clause()?),
            Leaf::Tail(_) if term.as_bits().is_some() => name = chardata::text(term)?,
            Leaf::Tail(_) => return Err(no_clause()),
        }
        reserve_list(name.len())?;
    }
    Ok(name)
}

/// The result is a binary if any of the names is.
fn like(names: &[Term], result: &str) -> Outcome {
    if names.iter().any(|name| name.as_bits().is_some()) { Ok(binary(result)) } else { string(result) }
}

fn components(name: &str) -> impl Iterator<Item = &str> {
    name.starts_with('/').then_some("/").into_iter().chain(name.split('/').filter(|part| !part.is_empty()))
}

fn extension(name: &str) -> &str {
    let last = name.rsplit('/').next().unwrap_or(name);
    last.rfind('.').filter(|dot| *dot > 0).map_or("", |dot| &last[dot..])
}

/// An absolute name starts the path again. A `.` stays only at either end.
fn join(names: &[Term]) -> Outcome {
    let (mut texts, mut length) = (Vec::new(), 0);
    for text in names.iter().map(name) {
        let text = text?;
        length += text.len();
        reserve_list(length)?;
        texts.push(text);
    }
    let mut parts = Vec::new();
    for (index, text) in texts.iter().enumerate() {
        if text.starts_with('/')
            || (index == 0 && text.is_empty() && texts.iter().any(|later| !later.is_empty()))
        {
            parts = vec![""];
        }
        for part in components(text).filter(|part| *part != "/") {
            if parts.len() > 1 {
                parts.pop_if(|last| *last == ".");
            }
            parts.push(part);
        }
    }
    names.first().or_no_clause()?;
    like(names, &if parts == [""] { "/".to_owned() } else { parts.join("/") })
}
