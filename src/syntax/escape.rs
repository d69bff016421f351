//! Characters that cannot stand for themselves: between quotes, and on a terminal.

use std::borrow::Cow;

use super::error::pasted_character;

/// Whether a terminal would act on the character, or reorder the text around it.
pub(crate) fn is_control(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Whether a symbol that holds this character must be quoted to be seen and to read back.
pub(crate) fn needs_quoting(character: char) -> bool {
    is_control(character) || pasted_character(character).is_some()
}

/// The text with a visible character, one column wide, for each control. Newlines and tabs are controls.
pub(crate) fn inert(text: &str) -> Cow<'_, str> {
    if !text.contains(is_control) {
        return Cow::Borrowed(text);
    }
    let picture = |character| match character {
        '\0'..='\u{1f}' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('\u{2426}'),
        '\u{7f}' => '\u{2421}',
        other if is_control(other) => '\u{2426}',
        other => other,
    };
    Cow::Owned(text.chars().map(picture).collect())
}

/// The letters that stand for characters after a backslash.
pub(crate) struct Escapes(pub(crate) &'static [(char, char)]);

impl Escapes {
    pub(crate) fn character_of(&self, letter: char) -> Option<char> {
        self.0.iter().find(|escape| escape.0 == letter).map(|escape| escape.1)
    }

    /// Writes `text` between quotes. `by_number` writes the controls that have no letter.
    pub(crate) fn quote(&self, text: &str, quote: char, by_number: fn(char, &mut String), out: &mut String) {
        out.push(quote);
        for character in text.chars() {
            if character == quote || character == '\\' {
                out.extend(['\\', character]);
            } else if !is_control(character) {
                out.push(character);
            } else if let Some((letter, _)) = self.0.iter().find(|escape| escape.1 == character) {
                out.extend(['\\', *letter]);
            } else {
                by_number(character, out);
            }
        }
        out.push(quote);
    }
}

/// Writes `\x1b;`.
pub(crate) fn write_hex_escape(character: char, out: &mut String) {
    out.push_str(&format!("\\x{:x};", u32::from(character)));
}

/// Splits `x1b;` from the front of a text, into the digits and the rest.
pub(crate) fn split_hex_escape(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix('x')?;
    let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_hexdigit())?);
    rest.strip_prefix(';').filter(|_| !digits.is_empty()).map(|rest| (digits, rest))
}

pub(crate) fn character_of_hex(digits: &str) -> Result<char, String> {
    let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
    code.and_then(char::from_u32)
        .ok_or_else(|| format!("{} is not the hexadecimal code of a character", excerpt(digits)))
}

/// The text between a token's first and last character. `escape` gets what follows each backslash,
/// and returns the character meant, if any, and the rest.
pub(crate) fn unquote(
    token: &str,
    escape: impl Fn(&str) -> Result<(Option<char>, &str), String>,
) -> Result<String, String> {
    let mut rest = token.get(1..token.len().saturating_sub(1)).unwrap_or_default();
    let mut text = String::with_capacity(rest.len());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, after) = escape(escaped)?;
        text.push_str(plain);
        text.extend(character);
        rest = after;
    }
    text.push_str(rest);
    Ok(text)
}

/// The start of a token in backquotes, for a message.
pub(crate) fn excerpt(token: &str) -> String {
    match token.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", inert(&token[..end])),
        None => format!("`{}`", inert(token)),
    }
}
