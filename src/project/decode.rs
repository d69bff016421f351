//! Bytes as people save them, to text with plain newlines.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a file's start is looked at to guess what it is.
const SAMPLE: usize = 1024;

pub(super) struct Decoded {
    pub(super) text: String,
    /// The file is not UTF-8 and does not say what it is.
    pub(super) is_guessed: bool,
    pub(super) encoding: &'static Encoding,
    /// The length of its byte-order mark.
    pub(super) mark: usize,
}

/// `None` for a binary file.
pub(super) fn decode(bytes: Vec<u8>) -> Option<Decoded> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let (encoding, mark) = Encoding::for_bom(sample)
        .unwrap_or_else(|| (unmarked_utf16(sample).or_else(|| declared(sample)).unwrap_or(UTF_8), 0));
    let decode_as = |encoding: &'static Encoding, bytes: &[u8]| {
        encoding.decode_without_bom_handling(&bytes[mark..]).0.into()
    };
    let (text, is_guessed): (String, bool) = if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(mut text) => {
                text.drain(..mark);
                (text, false)
            }
            Err(error) => (decode_as(WINDOWS_1252, error.as_bytes()), true),
        }
    } else {
        (decode_as(encoding, &bytes), false)
    };
    let is_odd = |c: &char| c.is_control() && !c.is_whitespace() && *c != '\u{1b}';
    let start = || text.chars().take(SAMPLE);
    let is_binary =
        text.contains('\0') || is_guessed && start().filter(is_odd).count() * 20 > start().count();
    let encoding = if is_guessed { WINDOWS_1252 } else { encoding };
    (!is_binary).then(|| Decoded { text: with_plain_newlines(text), is_guessed, encoding, mark })
}

pub(super) fn with_plain_newlines(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Programs are full of ASCII, which in UTF-16 has a zero byte on one side.
fn unmarked_utf16(sample: &[u8]) -> Option<&'static Encoding> {
    let is_ascii = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    [(UTF_16LE, 0), (UTF_16BE, 1)].into_iter().find_map(|(encoding, low)| {
        let ascii = sample.chunks_exact(2).filter(|unit| is_ascii(unit[low]) && unit[1 - low] == 0).count();
        (ascii * 8 > sample.len()).then_some(encoding)
    })
}

/// The encoding that a comment such as `;; -*- coding: latin-1 -*-` names in the first two lines.
fn declared(sample: &[u8]) -> Option<&'static Encoding> {
    let sample = with_plain_newlines(String::from_utf8_lossy(sample).to_ascii_lowercase());
    sample.lines().take(2).find_map(|line| {
        let (_, comment) = line.split_once([';', '%', '#'])?;
        let (_, rest) = comment.split_once("coding")?;
        let rest = rest.trim_start().strip_prefix([':', '='])?.trim_start();
        let label = rest.split(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_').next()?;
        let label = ["-unix", "-dos", "-mac"].iter().fold(label, |label, end| label.trim_end_matches(end));
        let label = label.replace("iso-latin", "latin").replace("latin-", "latin");
        // A comment that could be read as ASCII is not in UTF-16, whatever it says.
        Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
    })
}
