//! Changes a file's text by changing as few of its bytes as can be.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::decode::decode;
use crate::sorting::Sorting;

/// The text that a file with these bytes is read as; `None` for a binary file.
pub(crate) fn decoded_text(bytes: &[u8]) -> Option<String> {
    decode(bytes.to_vec()).map(|decoded| decoded.text)
}

/// `bytes` with each stretch of their decoded text replaced. `None` if the stretches overlap, or if
/// the result would not be read back as the changed text.
pub(crate) fn splice(bytes: &[u8], mut changes: Vec<(Range<usize>, &str)>) -> Option<Vec<u8>> {
    let decoded = decode(bytes.to_vec())?;
    changes.order_by_key(|(range, _)| (range.start, range.end));
    let mut cursor = Cursor::new(bytes, decoded.encoding, decoded.mark);
    let first_line_end = bytes.iter().position(|byte| matches!(byte, b'\r' | b'\n')).map(|at| &bytes[at..]);
    let newline = match first_line_end {
        Some([b'\r', b'\n', ..] | [b'\r', 0, b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    };
    let (mut spliced, mut text, mut done) = (Vec::new(), String::new(), (0, 0));
    for (range, new) in changes {
        text += decoded.text.get(done.0..range.start)?;
        text += new;
        spliced.extend(bytes.get(done.1..cursor.advance_to(range.start)?)?);
        spliced.extend(encoded(&new.replace('\n', newline), decoded.encoding)?);
        done = (range.end, cursor.advance_to(range.end)?);
    }
    text += decoded.text.get(done.0..)?;
    spliced.extend(bytes.get(done.1..)?);
    (decoded_text(&spliced)? == text).then_some(spliced)
}

fn encoded(text: &str, encoding: &'static Encoding) -> Option<Vec<u8>> {
    if encoding == UTF_16LE || encoding == UTF_16BE {
        let bytes_of = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        return Some(text.encode_utf16().flat_map(bytes_of).collect());
    }
    let (bytes, _, is_lossy) = encoding.encode(text);
    (!is_lossy).then(|| bytes.into_owned())
}

/// Decodes a byte at a time, to learn at which byte an offset of the text lies.
struct Cursor<'a> {
    bytes: &'a [u8],
    decoder: encoding_rs::Decoder,
    /// How the file spells the second half of a CRLF.
    line_feed: Vec<u8>,
    byte: usize,
    offset: usize,
}

impl<'a> Cursor<'a> {
    fn new(bytes: &'a [u8], encoding: &'static Encoding, mark: usize) -> Cursor<'a> {
        let (decoder, line_feed) =
            (encoding.new_decoder_without_bom_handling(), encoded("\n", encoding).unwrap_or_default());
        Cursor { bytes, decoder, line_feed, byte: mark, offset: 0 }
    }

    fn advance_to(&mut self, offset: usize) -> Option<usize> {
        let mut text = String::with_capacity(32);
        while self.offset < offset {
            text.clear();
            let _ = self.decoder.decode_to_string(self.bytes.get(self.byte..=self.byte)?, &mut text, false);
            (self.byte, self.offset) = (self.byte + 1, self.offset + text.len());
            if text.ends_with('\r') && self.bytes[self.byte..].starts_with(&self.line_feed) {
                self.byte += self.line_feed.len();
            }
        }
        Some(self.byte)
    }
}
