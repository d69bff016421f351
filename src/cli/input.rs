//! From the file that the user named to the request for its program.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::usage;
use crate::debugger::{Input, OpenError, Request};

/// What applies to every program that a command opens.
pub(super) struct Inputs {
    pub(super) options: Request,
    pub(super) stdin_name: Option<PathBuf>,
}

/// The `:LINE` or `:LINE:COLUMN` after a file's name.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) line: usize,
    pub(super) column: Option<usize>,
}

impl Inputs {
    /// The request for a file, for standard input if it is `-`, or for the expression alone.
    pub(super) fn program(&self, file: Option<&Path>) -> Result<Request> {
        match file {
            None if self.options.expression.is_none() => {
                Err(usage("give a file, - for standard input, or -e EXPR"))
            }
            None => Ok(self.options.clone()),
            Some(path) => Ok(self.file(path)?),
        }
    }

    /// The same for a name that may end in a place.
    pub(super) fn program_at(&self, file: Option<&Path>) -> Result<(Request, Option<Spot>)> {
        match file.map(split_spot) {
            Some((_, Some(_))) if self.options.expression.is_some() => {
                Err(usage("give either a line or -e EXPR"))
            }
            Some((path, spot)) => Ok((self.file(&path)?, spot)),
            None => Ok((self.program(None)?, None)),
        }
    }

    pub(super) fn file(&self, path: &Path) -> Result<Request, OpenError> {
        if path != "-" {
            return Ok(self.options.for_file(path));
        }
        let (mut bytes, most) = (Vec::new(), (self.options.limits.file_size as u64).saturating_add(1));
        io::stdin()
            .take(most)
            .read_to_end(&mut bytes)
            .map_err(|why| OpenError::unreadable("standard input", why))?;
        Ok(match &self.stdin_name {
            Some(path) => self.options.for_unsaved(path, bytes),
            None => Request { input: Input::Bytes { name: "<stdin>".into(), bytes }, ..self.options.clone() },
        })
    }
}

/// Takes the place off a path that does not exist as it is.
pub(super) fn split_spot(path: &Path) -> (PathBuf, Option<Spot>) {
    let numbered = |path: &Path| {
        let (rest, number) = path.to_str().filter(|_| !path.exists())?.rsplit_once(':')?;
        Some((PathBuf::from(rest), number.parse().ok()?))
    };
    let Some((rest, last)) = numbered(path) else { return (path.to_owned(), None) };
    match numbered(&rest) {
        Some((file, line)) => (file, Some(Spot { line, column: Some(last) })),
        None => (rest, Some(Spot { line: last, column: None })),
    }
}
