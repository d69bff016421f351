//! Rewrites a PCRE pattern for `fancy_regex`, whose syntax is close but not the same.
//!
//! Every literal but a letter or a digit is written as its number, and every group loses its name.

use std::fmt::Write;

/// Erlang's tables are Latin-1's.
const LETTERS: &str = r"A-Za-z\xAA\xB5\xBA\xC0-\xD6\xD8-\xF6\xF8-\xFF";

#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    pub(super) is_multiline: bool,
    pub(super) is_extended: bool,
    pub(super) is_ungreedy: bool,
    /// Whether `\w` and its kin know all of Unicode.
    pub(super) has_properties: bool,
    /// Whether `$` may have to match before a newline that ends the subject. That takes look-ahead,
    /// which is slower.
    pub(super) has_final_newline: bool,
}

#[derive(Default)]
pub(super) struct Translation {
    pub(super) pattern: String,
    /// The name of each group, from group 1 on.
    pub(super) names: Vec<Option<String>>,
    /// Whether a search may read far past the end of its match, on a path that then fails.
    pub(super) may_read_on: bool,
    refers_by_name: bool,
}

struct Translator<'a> {
    rest: &'a str,
    flags: Flags,
    /// The flags around each open group.
    outer: Vec<Flags>,
    done: Translation,
    /// The names of all groups, which a first pass finds, since a reference may come before its group.
    all_names: Option<Vec<Option<String>>>,
}

/// What an escape or a class's member stands for.
enum Piece {
    Character(char),
    Syntax(String),
}

type Translated<T> = Result<T, &'static str>;

pub(super) fn translate(pattern: &str, flags: Flags) -> Translated<Translation> {
    let first = pass(pattern, flags, None)?;
    if first.refers_by_name { pass(pattern, flags, Some(first.names)) } else { Ok(first) }
}

fn pass(pattern: &str, flags: Flags, all_names: Option<Vec<Option<String>>>) -> Translated<Translation> {
    let mut translator =
        Translator { rest: pattern, flags, outer: Vec::new(), done: Translation::default(), all_names };
    while let Some(next) = translator.next() {
        let piece = translator.piece(next)?;
        translator.write(piece);
    }
    let text = &translator.done.pattern;
    let has_choice = ["|", ")?", ")*", ")+", "){", "(?=", "(?!"].iter().any(|mark| text.contains(mark));
    translator.done.may_read_on = has_choice && (text.contains(['*', '+']) || text.contains(",}"));
    if translator.outer.is_empty() { Ok(translator.done) } else { Err("missing )") }
}

impl<'a> Translator<'a> {
    fn next(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// The text up to `end`, which is dropped.
    fn until(&mut self, end: &str) -> Option<&'a str> {
        let (text, rest) = self.rest.split_once(end)?;
        self.rest = rest;
        Some(text)
    }

    fn take(&mut self, most: usize, fits: impl Fn(char) -> bool) -> &'a str {
        let length = self.rest.chars().take(most).take_while(|it| it.is_ascii() && fits(*it)).count();
        let text;
        (text, self.rest) = self.rest.split_at(length);
        text
    }

    fn write(&mut self, piece: Piece) {
        match piece {
            Piece::Syntax(text) => self.done.pattern += &text,
            Piece::Character(plain) if plain.is_ascii_alphabetic() => self.done.pattern.push(plain),
            Piece::Character(other) => _ = write!(self.done.pattern, r"\x{{{:X}}}", u32::from(other)),
        }
    }

    fn end_of_text(&self) -> &'static str {
        if self.flags.has_final_newline { r"(?=\n?\z)" } else { r"\z" }
    }

    fn piece(&mut self, next: char) -> Translated<Piece> {
        let Flags { is_multiline, is_extended, has_final_newline, .. } = self.flags;
        Ok(Piece::Syntax(match next {
            '\\' => return self.escape(false),
            '[' => return self.class(),
            '(' => self.group()?,
            ')' => {
                self.flags = self.outer.pop().ok_or("unmatched parentheses")?;
                next.into()
            }
            '.' | '|' => next.into(),
            '*' | '+' | '?' if self.done.pattern.ends_with(['(', '|']) => return Err("nothing to repeat"),
            '*' | '+' | '?' => format!("{next}{}", self.greed()),
            '^' if is_multiline && has_final_newline => r"(?m:^)(?!\z)".into(),
            '^' | '$' if is_multiline => format!("(?m:{next})"),
            '^' => r"\A".into(),
            '$' => self.end_of_text().into(),
            '{' => match self.count() {
                Some(count) => format!("{{{count}}}{}", self.greed()),
                None => return Ok(Piece::Character(next)),
            },
            '#' if is_extended => {
                self.rest = self.rest.split_once('\n').unwrap_or_default().1;
                String::new()
            }
            '\t'..='\r' | ' ' if is_extended => String::new(),
            _ => return Ok(Piece::Character(next)),
        }))
    }

    /// What follows a quantifier.
    fn greed(&mut self) -> &'static str {
        match () {
            () if self.eat("+") => "+",
            () if self.eat("?") != self.flags.is_ungreedy => "?",
            () => "",
        }
    }

    /// What stands between the braces of a repetition, if that is what a brace starts.
    fn count(&mut self) -> Option<&'a str> {
        let end = self.rest.find(|it: char| !it.is_ascii_digit() && it != ',')?;
        let (count, rest) = self.rest.split_at(end);
        let is_count = count.starts_with(|it: char| it.is_ascii_digit()) && count.matches(',').count() <= 1;
        self.rest = rest.strip_prefix('}').filter(|_| is_count)?;
        Some(count)
    }

    /// The number of a group that is given by its name or its number, which may be relative.
    fn group_number(&mut self, reference: Option<&str>) -> Translated<usize> {
        let (reference, opened) =
            (reference.ok_or("a reference to a group does not end")?, self.done.names.len());
        let number = match reference.parse::<isize>() {
            Ok(back @ ..0) => (opened + 1).checked_add_signed(back),
            Ok(number) => Some(number.unsigned_abs() + if reference.starts_with('+') { opened } else { 0 }),
            Err(_) if reference == "R" => Some(0),
            Err(_) => {
                self.done.refers_by_name = true;
                let number = |names: &Vec<Option<String>>| {
                    Some(names.iter().position(|it| it.as_deref() == Some(reference))? + 1)
                };
                self.all_names.as_ref().map_or(Some(0), number)
            }
        };
        number.ok_or("reference to non-existent subpattern")
    }

    /// The number of the group named between the brackets that come next.
    fn bracketed_group(&mut self) -> Translated<usize> {
        let close = [("{", "}"), ("<", ">"), ("'", "'")].into_iter().find(|(open, _)| self.eat(open));
        let reference = close.and_then(|(_, close)| self.until(close));
        self.group_number(reference)
    }

    fn group(&mut self) -> Translated<String> {
        if self.eat("?#") {
            return self.until(")").map(|_| String::new()).ok_or("missing ) after comment");
        }
        let is_number =
            |rest: &str| rest.trim_start_matches(['+', '-']).starts_with(|it: char| it.is_ascii_digit());
        let is_call =
            self.rest.strip_prefix('?').is_some_and(|rest| is_number(rest) || rest.starts_with("R)"));
        let escape = match () {
            () if self.eat("?P=") => Some('k'),
            () => (self.eat("?&") || self.eat("?P>") || is_call && self.eat("?")).then_some('g'),
        };
        if let Some(escape) = escape {
            let reference = self.until(")");
            return Ok(format!(r"\{escape}<{}>", self.group_number(reference)?));
        }
        self.outer.push(self.flags);
        if let Some(kind) = ["?=", "?!", "?<=", "?<!", "?>", "?|"].into_iter().find(|kind| self.eat(kind)) {
            return Ok(format!("({kind}"));
        } else if self.rest.starts_with("?(?") && self.eat("?") {
            return Ok("(?".into());
        } else if self.eat("?(") {
            let condition = self.until(")").map(|it| it.trim_matches(['<', '>', '\'']));
            let number = if condition == Some("DEFINE") {
                "DEFINE".into()
            } else {
                self.group_number(condition)?.to_string()
            };
            return Ok(format!("(?({number})"));
        } else if self.eat("*") {
            return Ok("(*".into());
        }
        let name = match () {
            () if self.eat("?<") || self.eat("?P<") => Some(self.until(">")),
            () if self.eat("?'") => Some(self.until("'")),
            () if self.eat("?") => return self.inline_flags(),
            () => None,
        };
        let name = name.map(|name| name.map(str::to_owned).ok_or("syntax error in subpattern name"));
        self.done.names.push(name.transpose()?);
        Ok("(".into())
    }

    /// After `(?`: flags for the rest of the group around, or with `:` for a group of their own.
    fn inline_flags(&mut self) -> Translated<String> {
        let letters = self.take(usize::MAX, |it| "imsxUJX-".contains(it));
        let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
        let set = |letter, was: bool| (was || on.contains(letter)) && !off.contains(letter);
        self.flags.is_multiline = set('m', self.flags.is_multiline);
        self.flags.is_extended = set('x', self.flags.is_extended);
        self.flags.is_ungreedy = set('U', self.flags.is_ungreedy);
        let passed = |letters: &str| letters.chars().filter(|it| "is".contains(*it)).collect::<String>();
        let passed = format!("{}-{}", passed(on), passed(off));
        let passed = passed.trim_end_matches('-');
        match self.next() {
            Some(':') => Ok(format!("(?{passed}:")),
            Some(')') => {
                self.outer.pop();
                Ok(if passed.is_empty() { String::new() } else { format!("(?{passed})") })
            }
            _ => Err("unrecognized character after (? or (?-"),
        }
    }

    fn class(&mut self) -> Translated<Piece> {
        let open = if self.eat("^") { "[^" } else { "[" };
        self.done.pattern += open;
        // A bracket that comes first is a member. A hyphen is one too, unless it joins two characters.
        let (mut is_first, mut may_start_range) = (true, false);
        loop {
            let next = self.next().ok_or("missing terminating ] for character class")?;
            if next == ']' && !is_first {
                return Ok(Piece::Syntax("]".into()));
            }
            let is_range = next == '-' && may_start_range && !self.rest.starts_with(']');
            let next = if is_range { self.next().unwrap_or(next) } else { next };
            let member = match next {
                '\\' => self.escape(true)?,
                '[' => self.posix_class().unwrap_or(Piece::Character(next)),
                _ => Piece::Character(next),
            };
            let is_character = matches!(member, Piece::Character(_));
            if is_range {
                self.write(if is_character { Piece::Syntax("-".into()) } else { Piece::Character('-') });
            }
            self.write(member);
            (is_first, may_start_range) = (false, is_character && !is_range);
        }
    }

    fn posix_class(&mut self) -> Option<Piece> {
        let (written, rest) = self.rest.strip_prefix(':')?.split_once(":]")?;
        let name =
            Some(written.trim_start_matches('^')).filter(|it| it.chars().all(|c| c.is_ascii_lowercase()))?;
        self.rest = rest;
        let members = match name {
            "alpha" => LETTERS.into(),
            "alnum" => format!("{LETTERS}0-9"),
            "word" => format!("{LETTERS}0-9_"),
            "lower" => r"a-z\xAA\xB5\xBA\xDF-\xF6\xF8-\xFF".into(),
            "upper" => r"A-Z\xC0-\xD6\xD8-\xDE".into(),
            _ => format!("[:{name}:]"),
        };
        Some(set_of(&members, written != name))
    }

    fn escape(&mut self, is_in_class: bool) -> Translated<Piece> {
        let whole = self.rest;
        let letter = self.next().ok_or(r"\ at end of pattern")?;
        let numbered = |digits: &str, radix| {
            let number = if digits.is_empty() { Some(0) } else { u32::from_str_radix(digits, radix).ok() };
            number.and_then(char::from_u32).map(Piece::Character).ok_or("character value is too large")
        };
        let set = |members: &str| Ok(set_of(members, letter.is_ascii_uppercase()));
        Ok(Piece::Syntax(match letter {
            'd' | 'D' | 'w' | 'W' | 's' | 'S' if self.flags.has_properties => format!(r"\{letter}"),
            'd' | 'D' => return set("0-9"),
            'w' | 'W' => return set(&format!("{LETTERS}0-9_")),
            's' | 'S' => return set(r"\t-\r\x20"),
            'h' | 'H' => return set(r"\t\p{Zs}\x{180E}"),
            'v' | 'V' => return set(r"\n-\r\x85\x{2028}\x{2029}"),
            'p' | 'P' => {
                let name = if self.eat("{") { self.until("}") } else { Some(self.take(1, |_| true)) };
                let name = name.ok_or(r"malformed \P or \p sequence")?.replace("L&", "LC");
                let is_negated = name.starts_with('^') != (letter == 'P');
                return Ok(set_of(&format!(r"\p{{{}}}", name.trim_start_matches('^')), is_negated));
            }
            'Q' => {
                let quoted = self.until(r"\E").unwrap_or_else(|| std::mem::take(&mut self.rest));
                quoted.chars().for_each(|it| self.write(Piece::Character(it)));
                String::new()
            }
            'E' => String::new(),
            'x' | 'o' if self.eat("{") => {
                return numbered(self.until("}").ok_or("missing }")?, if letter == 'x' { 16 } else { 8 });
            }
            'x' => return numbered(self.take(2, |it| it.is_ascii_hexdigit()), 16),
            'c' => {
                let control = self.next().filter(char::is_ascii).ok_or(r"\c at end of pattern")?;
                return Ok(Piece::Character(char::from(control.to_ascii_uppercase() as u8 ^ 0x40)));
            }
            '0'..='9' => {
                self.rest = whole;
                let number: usize = self.take(9, |it| it.is_ascii_digit()).parse().unwrap_or(0);
                if is_in_class || letter == '0' || number >= 10 && number > self.done.names.len() {
                    self.rest = whole;
                    let digits = self.take(3, |it| it.is_digit(8));
                    return if digits.is_empty() {
                        Ok(Piece::Character(self.next().unwrap_or(letter)))
                    } else {
                        numbered(digits, 8)
                    };
                }
                format!(r"\k<{number}>")
            }
            'b' if is_in_class => return Ok(Piece::Character('\u{8}')),
            'A' | 'z' | 'b' | 'B' | 'G' | 'K' | 'R' | 'N' | 'X' | 'C' if !is_in_class => {
                format!(r"\{letter}")
            }
            'Z' if !is_in_class => self.end_of_text().into(),
            'g' if self.rest.starts_with(['<', '\'']) => format!(r"\g<{}>", self.bracketed_group()?),
            'g' if !self.rest.starts_with('{') => {
                let sign = if self.eat("-") { "-" } else { "" };
                let reference = format!("{sign}{}", self.take(9, |it| it.is_ascii_digit()));
                format!(r"\k<{}>", self.group_number(Some(&reference))?)
            }
            'g' | 'k' => format!(r"\k<{}>", self.bracketed_group()?),
            _ => {
                let named =
                    "aefnrt".find(letter).map(|at| ['\u{7}', '\u{1b}', '\u{c}', '\n', '\r', '\t'][at]);
                return Ok(Piece::Character(named.unwrap_or(letter)));
            }
        }))
    }
}

fn set_of(members: &str, is_negated: bool) -> Piece {
    Piece::Syntax(format!("[{}{members}]", if is_negated { "^" } else { "" }))
}
