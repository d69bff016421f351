//! The `base64` module.

use crate::dialect::erlang::values::arguments::{OrRaise, require};
use crate::dialect::erlang::values::chardata::{binary, byte_list, io_bytes};
use crate::machine::{Builtin, Outcome, reserve};
use crate::term::Term;

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("encode", 1, "Bytes in Base64, as a binary.", |a| encode(&a[0]).map(binary)),
    Builtin::pure("encode_to_string", 1, "Bytes in Base64, as a string.", |a| {
        byte_list(&encode(&a[0])?, Term::NIL)
    }),
    Builtin::pure("decode", 1, "The bytes that Base64 spells, as a binary.", |a| decode(&a[0]).map(binary)),
    Builtin::pure("decode_to_string", 1, "The same, as a string.", |a| byte_list(&decode(&a[0])?, Term::NIL)),
];

fn encode(data: &Term) -> Outcome<Vec<u8>> {
    let bytes = io_bytes(data)?;
    reserve(bytes.len(), 2)?;
    let digits = bytes.chunks(3).flat_map(|group| {
        let word = (0..3).fold(0, |word, at| word << 8 | usize::from(group.get(at).copied().unwrap_or(0)));
        (0..4).map(move |at| if at > group.len() { b'=' } else { DIGITS[word >> (18 - 6 * at) & 63] })
    });
    Ok(digits.collect())
}

fn decode(text: &Term) -> Outcome<Vec<u8>> {
    let mut text = io_bytes(text)?;
    text.retain(|byte| !byte.is_ascii_whitespace());
    require(text.len().is_multiple_of(4))?;
    let digits = text.strip_suffix(b"==").or(text.strip_suffix(b"=")).unwrap_or(&text);
    let mut bytes = Vec::new();
    for group in digits.chunks(4) {
        let value = |digit| DIGITS.iter().position(|known| known == digit);
        let word =
            group.iter().try_fold(0, |word, digit| Some(word << 6 | value(digit)? as u32)).or_badarg()?;
        bytes.extend(&(word << (6 * (4 - group.len()))).to_be_bytes()[1..group.len()]);
    }
    Ok(bytes)
}
