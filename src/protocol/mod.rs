//! What the language server and the debug adapter share: JSON after a `Content-Length` header,
//! columns in an editor's units, and `file:` URIs.

pub(crate) mod uri;

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{Receiver, sync_channel};

use serde_json::Value;

/// Room for the largest source file that is read by default, with half of it escaped.
const LONGEST_MESSAGE: u64 = 128 << 20;
const LONGEST_HEADER_LINE: u64 = 4096;

/// How many messages may wait, after which the client has to.
const WAITING: usize = 64;

const LENGTH: &str = "content-length:";

/// The messages on standard input, or what is wrong with each. It ends when the input does.
pub(crate) fn incoming() -> Receiver<Result<Value, String>> {
    let (sender, receiver) = sync_channel(WAITING);
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| read(&mut input)).all(|message| sender.send(message).is_ok())
    });
    receiver
}

/// After a bad message, reading goes on at the next `Content-Length`.
fn read(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let (mut length, mut has_header, mut line) = (None, false, Vec::new());
    loop {
        line.clear();
        input.take(LONGEST_HEADER_LINE).read_until(b'\n', &mut line).ok().filter(|count| *count > 0)?;
        let text = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match text.rsplit_once(LENGTH) {
            Some((_, number)) => length = number.trim().parse::<u64>().ok(),
            None if text.trim().is_empty() && has_header => break,
            None => {}
        }
        has_header |= !text.trim().is_empty();
    }
    match length {
        None => Some(Err("the message has no valid Content-Length".into())),
        // Its body is passed over as a stray header would be, so a length that lies loses no later message.
        Some(LONGEST_MESSAGE..) => {
            Some(Err(format!("the message is longer than {} MiB", LONGEST_MESSAGE >> 20)))
        }
        Some(length) => {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok().filter(|count| *count as u64 == length)?;
            Some(serde_json::from_slice(&body).map_err(|error| format!("the message is not JSON: {error}")))
        }
    }
}

pub(crate) fn send(message: &Value) -> io::Result<()> {
    let (text, mut out) = (message.to_string(), io::stdout().lock());
    write!(out, "Content-Length: {}\r\n\r\n{text}", text.len())?;
    out.flush()
}

/// What an editor counts within a line.
#[derive(Clone, Copy, Default)]
pub(crate) enum Units {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Units {
    fn of(self, character: char) -> usize {
        match self {
            Units::Utf8 => character.len_utf8(),
            Units::Utf16 => character.len_utf16(),
            Units::Utf32 => 1,
        }
    }

    /// How many units of a line come before a column, which counts characters from 1.
    pub(crate) fn before(self, line: &str, column: usize) -> usize {
        line.chars().take(column.saturating_sub(1)).map(|character| self.of(character)).sum()
    }

    /// The start of a line, up to so many units.
    pub(crate) fn prefix(self, line: &str, units: usize) -> &str {
        let mut count = 0;
        let end = line.find(|character| {
            count += self.of(character);
            count > units
        });
        &line[..end.unwrap_or(line.len())]
    }
}
