//! Finds out quickly that a huge text has too many items, so that none of its forms is expanded in vain.

use super::tokens::{Kind, Rule, Tokens};

/// A shorter text is soon read, and its forms before the limit are worth having.
const HUGE_TEXT: usize = 4 << 20;

/// The offsets at which a list or a word starts, taking no notice of strings and comments.
fn starts(text: &[u8]) -> impl Iterator<Item = usize> {
    let separates = |byte: u8| byte <= b' ' || byte == b'(' || byte == b')';
    let is_start = move |at: &usize| match text[*at] {
        b'(' => true,
        byte => !separates(byte) && at.checked_sub(1).is_none_or(|before| separates(text[before])),
    };
    (0..text.len()).filter(is_start)
}

/// An offset before which a huge text surely has `most` items. It counts too few rather than too many:
/// the reader has the last word.
pub(super) fn find(rule: Rule, text: &str, most: usize) -> Option<usize> {
    if text.len() < HUGE_TEXT.max(most) || starts(text.as_bytes()).nth(most).is_none() {
        return None;
    }
    let (mut offset, mut left) = (0, most);
    while offset < text.len() {
        // Up to the word before the next string or comment, the words can be counted without the grammar.
        let rest = &text.as_bytes()[offset..];
        let special = rest.iter().position(|byte| matches!(byte, b'"' | b';' | b'#' | b'|'));
        let plain =
            special.map_or(rest.len(), |at| rest[..at].iter().rposition(|it| *it <= b' ').unwrap_or(0));
        for start in starts(&rest[..plain]) {
            let Some(fewer) = left.checked_sub(1) else { return Some(offset + start) };
            left = fewer;
        }
        let window = Tokens::new(rule, offset + plain).next_window(text)?;
        offset = window.last()?.bytes().end;
        for token in window {
            if token.kind == Kind::Code && &text[token.bytes()] != ")" {
                let Some(fewer) = left.checked_sub(1) else { return Some(token.bytes().start) };
                left = fewer;
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_items_of_code_count() {
        let (words, padding) = ("a ".repeat(5000), " ".repeat(HUGE_TEXT));
        let text = format!("(x \"{words}\") ; {words}\n#| {words} |# {words}last{padding}");
        assert_eq!(find(Rule::scheme, &text, 5003), text.find("last"));
        assert_eq!(find(Rule::scheme, &text, 5004), None);
    }
}
