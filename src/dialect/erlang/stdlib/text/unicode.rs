//! The `unicode` module: character data from one encoding to another.

use crate::dialect::erlang::values::arguments::{OrRaise, badarg, fields};
use crate::dialect::erlang::values::bits::{BitWriter, Spec, take};
use crate::dialect::erlang::values::chardata::{self, Piece, binary, code_point, each_piece, string};
use crate::dialect::erlang::values::limits::{reserve_list, reserve_text};
use crate::machine::{Builtin, Outcome, reserve};
use crate::term::{Bits, Term};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("characters_to_list", 1, "Character data, in an encoding, as code points.", |a| {
        let decoded = decode(&a[0], Encoding::named(a.get(1))?, char::MAX)?;
        Ok(decoded.result(string(&decoded.text)?))
    })
    .up_to(2),
    Builtin::pure("characters_to_binary", 1, "Character data from one encoding to another.", |a| {
        let (from, to) = (Encoding::named(a.get(1))?, Encoding::named(a.get(2))?);
        let decoded = decode(&a[0], from, if matches!(to, Encoding::Latin1) { 'ÿ' } else { char::MAX })?;
        Ok(decoded.result(to.encode(&decoded.text)?))
    })
    .up_to(3),
];

#[derive(Clone, Copy)]
enum Encoding {
    Latin1,
    Utf8,
    /// UTF-16 or UTF-32, as a segment of the bit syntax.
    Wide(Spec),
}

impl Encoding {
    fn named(name: Option<&Term>) -> Outcome<Encoding> {
        let Some(name) = name else { return Ok(Encoding::Utf8) };
        let specifiers = fields::<2>(name).map_or(std::slice::from_ref(name), |both| both);
        match specifiers[0].as_name().as_deref() {
            Some("latin1") => Ok(Encoding::Latin1),
            Some("unicode" | "utf8") => Ok(Encoding::Utf8),
            Some("utf16" | "utf32") => {
                Spec::parse(&Term::list(specifiers.iter().cloned()), |_| String::new())
                    .ok()
                    .map(|(spec, _)| Encoding::Wide(spec))
                    .or_badarg()
            }
            _ => Err(badarg()),
        }
    }

    fn encode(self, text: &str) -> Outcome {
        match self {
            Encoding::Latin1 => chardata::to_latin1(text).map(binary).or_badarg(),
            Encoding::Utf8 => Ok(binary(text)),
            Encoding::Wide(spec) => {
                let mut writer = BitWriter::default();
                text.chars().try_for_each(|c| writer.put(&Term::int(u32::from(c).into()), None, &spec))?;
                Ok(writer.finish().into())
            }
        }
    }

    /// The valid start of some bytes, how many bytes that is, and whether more could complete the rest.
    fn decode(self, bytes: &[u8]) -> (String, usize, bool) {
        match self {
            Encoding::Latin1 => (chardata::latin1(bytes), bytes.len(), false),
            Encoding::Utf8 => {
                let text = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                let is_cut =
                    str::from_utf8(&bytes[text.len()..]).is_err_and(|error| error.error_len().is_none());
                (text.to_owned(), text.len(), is_cut)
            }
            Encoding::Wide(spec) => {
                let (bits, mut offset) = (Bits::from_bytes(bytes), 0);
                let text =
                    std::iter::from_fn(|| take(&bits, &mut offset, None, &spec)?.as_code_point()).collect();
                (text, offset / 8, bytes.len() - offset / 8 < 4)
            }
        }
    }
}

#[derive(Default)]
struct Decoded {
    text: String,
    /// The start of a character that the next binary may finish.
    unfinished: Vec<u8>,
    /// All from the first thing that is no character.
    rejected: Vec<Term>,
    was_binary: bool,
}

impl Decoded {
    fn result(&self, converted: Term) -> Term {
        match self.rejected.as_slice() {
            [] if self.unfinished.is_empty() => converted,
            [] => Term::tuple([atom!("incomplete"), converted, binary(self.unfinished.as_slice())]),
            [rest] if self.was_binary => Term::tuple([atom!("error"), converted, rest.clone()]),
            rest => Term::tuple([atom!("error"), converted, Term::list(rest.iter().cloned())]),
        }
    }

    fn add_code(&mut self, code: i64, highest: char) {
        if !self.unfinished.is_empty() {
            self.rejected.push(binary(std::mem::take(&mut self.unfinished)));
        }
        match code_point(code).filter(|c| *c <= highest && self.rejected.is_empty()) {
            Some(c) => self.text.push(c),
            None => self.rejected.push(Term::int(code)),
        }
    }

    fn add_bytes(&mut self, bytes: &[u8], from: Encoding, highest: char) -> Outcome<()> {
        reserve_text(self.text.len() + bytes.len())?;
        if !self.rejected.is_empty() {
            self.rejected.push(binary(bytes));
            return Ok(());
        }
        let bytes = [&std::mem::take(&mut self.unfinished), bytes].concat();
        let (text, used, is_cut) = from.decode(&bytes);
        let (fitting, too_high) = text.split_at(text.find(|c| c > highest).unwrap_or(text.len()));
        self.text += fitting;
        if !too_high.is_empty() {
            self.rejected.push(from.encode(too_high)?);
        } else if is_cut {
            self.unfinished = bytes[used..].to_vec();
        } else if used < bytes.len() {
            self.rejected.push(binary(&bytes[used..]));
        }
        Ok(())
    }
}

fn decode(data: &Term, from: Encoding, highest: char) -> Outcome<Decoded> {
    let mut decoded = Decoded { was_binary: data.as_bits().is_some(), ..Decoded::default() };
    let highest = if matches!(from, Encoding::Latin1) { 'ÿ' } else { highest };
    each_piece(data, |piece| match piece {
        Piece::Code(..0) => Err(badarg()),
        Piece::Code(code) => {
            decoded.add_code(code, highest);
            reserve_list(decoded.rejected.len())
        }
        Piece::Bits(bits) => {
            reserve(decoded.rejected.len(), 256)?;
            decoded.add_bytes(bits.as_binary().or_badarg()?, from, highest)
        }
    })?;
    Ok(decoded)
}
