//! Reads a `.beam` file's debug information: an IFF file whose chunk `Dbgi` holds the module's forms in
//! the external term format. Functions are only found, and decoded one at a time.

mod unparse;

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;

use super::values::external::{self, Input, LIST, NIL, SMALL_TUPLE};
use crate::machine::{Fault, Outcome};
use crate::term::{Symbol, Term};

/// The largest of OTP's modules has a tenth of this.
const MOST_BYTES: usize = 64 << 20;

/// The attributes that change nothing that runs, and make up much of a module.
const PASSED_OVER: &[&str] =
    &["spec", "type", "opaque", "nominal", "callback", "doc", "moduledoc", "export_type", "file"];

pub(crate) struct Beam {
    pub(crate) file_name: String,
    pub(crate) module: Symbol,
    pub(crate) attributes: Vec<(Symbol, Term)>,
    /// Each function's name, and its bytes in `forms`.
    pub(crate) functions: Vec<(Symbol, Range<usize>)>,
    forms: Vec<u8>,
}

/// A chunk's name, where its data starts, and that data.
type Chunk<'a> = (&'a [u8], usize, &'a [u8]);

pub(crate) fn chunks(file: &[u8]) -> Result<Vec<Chunk<'_>>, String> {
    let word = |at: usize| Some(u32::from_be_bytes(file.get(at..at + 4)?.try_into().ok()?) as usize);
    let (Some(b"FOR1"), Some(size), Some(b"BEAM")) = (file.get(..4), word(4), file.get(8..12)) else {
        return Err("it does not start as a .beam file does".into());
    };
    let Some(form) = file.get(..size.saturating_add(8)) else {
        return Err(format!("it is cut short: it has {} bytes of {}", file.len(), size.saturating_add(8)));
    };
    let (mut chunks, mut at) = (Vec::new(), 12);
    while at < form.len() {
        let data = word(at + 4).and_then(|size| form.get(at + 8..)?.get(..size));
        let data = data.ok_or_else(|| format!("the chunk at byte {at} runs past the end of the file"))?;
        chunks.push((&form[at..at + 4], at + 8, data));
        at += 8 + data.len().next_multiple_of(4);
    }
    Ok(chunks)
}

/// The compiler's option `compressed` puts the whole file through gzip.
pub(crate) fn unzipped(file: &[u8]) -> Result<Cow<'_, [u8]>, String> {
    if !file.starts_with(&[0x1f, 0x8b]) {
        return Ok(file.into());
    }
    let mut plain = Vec::new();
    let read = flate2::read::GzDecoder::new(file).take(MOST_BYTES as u64).read_to_end(&mut plain);
    read.map(|_| plain.into()).map_err(|error| format!("its compression is damaged: {error}"))
}

impl Beam {
    /// `None` for a file that is sound but holds no Erlang forms.
    pub(crate) fn read(file_name: String, file: &[u8]) -> Result<Option<Beam>, String> {
        let file = unzipped(file)?;
        let Some((_, at, chunk)) =
            chunks(&file)?.into_iter().find(|(name, _, data)| *name == b"Dbgi" && !data.is_empty())
        else {
            return Ok(None);
        };
        if chunk[0] == 0 {
            return Err("its debug information is encrypted".into());
        }
        let damaged = |fault: Fault| {
            let why = fault.message().unwrap_or("it is not in the external term format");
            format!("the debug information at byte {at} is damaged: {why}")
        };
        let forms = external::unpacked(chunk, MOST_BYTES).map_err(damaged)?.into_owned();
        let mut beam = Beam {
            file_name,
            module: sym!("undefined"),
            attributes: Vec::new(),
            functions: Vec::new(),
            forms,
        };
        Ok(beam.index().map_err(damaged)?.then_some(beam))
    }

    /// Walks `{debug_info_v1, erl_abstract_code, {Forms, Options}}`, if that is what the chunk holds.
    fn index(&mut self) -> Outcome<bool> {
        let mut input = Input::new(&self.forms);
        let is_erlang = input.open()? == (SMALL_TUPLE, 3)
            && input.term()?.is("debug_info_v1")
            && input.term()?.is("erl_abstract_code");
        let (true, (SMALL_TUPLE, 2), (LIST, count)) = (is_erlang, input.open()?, input.open()?) else {
            return Ok(false);
        };
        for _ in 0..count {
            let start = self.forms.len() - input.left();
            let mut head = Input::new(&self.forms[start..]);
            input.skip()?;
            let (SMALL_TUPLE, size @ (4 | 5)) = head.open()? else { continue };
            let (kind, _, name) = (head.term()?, head.skip()?, head.term()?);
            match name.as_symbol() {
                Some(name) if size == 5 && kind.is("function") => {
                    self.functions.push((name, start..self.forms.len() - input.left()))
                }
                Some(name) if kind.is("attribute") && !name.name().is_among(PASSED_OVER) => {
                    self.attributes.push((name, head.term()?))
                }
                _ => {}
            }
        }
        let declared = self.attributes.iter().find(|(name, _)| *name == sym!("module"));
        self.module = declared
            .and_then(|(_, module)| module.as_symbol())
            .ok_or_else(|| Fault::fatal("it names no module"))?;
        Ok(input.open()?.0 == NIL)
    }

    /// A function's `name/arity` and its source, or `None` for either if its bytes are damaged.
    pub(crate) fn function_text(&self, bytes: Range<usize>) -> (Option<String>, Option<String>) {
        let form = Input::new(&self.forms[bytes]).term().ok();
        let Some([_, _, name, arity, clauses]) = form.as_ref().and_then(Term::as_tuple) else {
            return (None, None);
        };
        let title = name.as_symbol().zip(arity.as_count()).map(|(name, arity)| format!("{name}/{arity}"));
        (title, unparse::function(name, clauses))
    }

    /// What stands in the parentheses of a `-record`.
    pub(crate) fn record_text(&self, value: &Term) -> Option<String> {
        unparse::record(value)
    }
}
