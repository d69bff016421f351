//! How Scheme is written: the lexical syntax of R7RS, with square brackets as parentheses, and
//! what R6RS and Guile add to it.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::literals::{Foreign, Keyword};
use crate::syntax::escape::{
    Escapes, character_of_hex, excerpt, needs_quoting, split_hex_escape, unquote, write_hex_escape,
};
use crate::syntax::{
    Bracket, Form, Holds, Notation, Operator, Prefix, Role, Rule, Style, float_text, read_integer,
};
use crate::term::{Bits, Origin, Symbol, Term};

pub(crate) static NOTATION: Notation = Notation {
    tokens: Rule::scheme,
    brackets: &[
        Bracket::PARENTHESES,
        Bracket::SQUARE,
        Bracket::HASH,
        Bracket { open: "#u8(", close: ")", holds: Holds::Other(read_bytevector) },
        Bracket { open: "#vu8(", close: ")", holds: Holds::Other(read_bytevector) },
        uniform("#s8("),
        uniform("#u16("),
        uniform("#s16("),
        uniform("#u32("),
        uniform("#s32("),
        uniform("#u64("),
        uniform("#s64("),
        uniform("#f32("),
        uniform("#f64("),
        uniform("#c32("),
        uniform("#c64("),
    ],
    prefixes: &[
        ("'", Prefix::Abbreviates("quote")),
        (",", Prefix::Abbreviates("unquote")),
        ("`", Prefix::Abbreviates("quasiquote")),
        (",@", Prefix::Abbreviates("unquote-splicing")),
        ("#'", Prefix::Abbreviates("syntax")),
        ("#,", Prefix::Abbreviates("unsyntax")),
        ("#`", Prefix::Abbreviates("quasisyntax")),
        ("#,@", Prefix::Abbreviates("unsyntax-splicing")),
        ("#;", Prefix::Skips),
        ("#!r6rs", Prefix::FoldsCase(false)),
        ("#!r7rs", Prefix::FoldsCase(false)),
        ("#!chezscheme", Prefix::FoldsCase(false)),
        ("#!fold-case", Prefix::FoldsCase(true)),
        ("#!no-fold-case", Prefix::FoldsCase(false)),
    ],
    has_dotted_pairs: true,
    strings_are_lists: false,
    read_atom,
    write_atom,
    abbreviate: |_| None,
    form_of,
    suffixes: &["...", "=>"],
};

/// A vector of one kind of number, which is read as an ordinary vector.
const fn uniform(open: &'static str) -> Bracket {
    Bracket { open, close: ")", holds: Holds::Tuple }
}

const ESCAPES: Escapes = Escapes(&[
    ('a', '\u{7}'),
    ('b', '\u{8}'),
    ('t', '\t'),
    ('n', '\n'),
    ('v', '\u{b}'),
    ('f', '\u{c}'),
    ('r', '\r'),
]);

/// The first name of a character is the one written.
const CHARACTER_NAMES: &[(&str, char)] = &[
    ("space", ' '),
    ("newline", '\n'),
    ("linefeed", '\n'),
    ("tab", '\t'),
    ("return", '\r'),
    ("nul", '\0'),
    ("null", '\0'),
    ("alarm", '\u{7}'),
    ("backspace", '\u{8}'),
    ("vtab", '\u{b}'),
    ("page", '\u{c}'),
    ("esc", '\u{1b}'),
    ("escape", '\u{1b}'),
    ("delete", '\u{7f}'),
    ("rubout", '\u{7f}'),
];

/// Guile's names for the characters from 0 to 32.
const ASCII_NAMES: &str = "nul soh stx etx eot enq ack bel bs ht nl vt np cr so si dle dc1 dc2 dc3 dc4 nak syn etb \
    can em sub esc fs gs rs us sp";

/// The largest power of ten in an exact decimal, so that a short token cannot ask for a huge number.
const MAX_EXACT_EXPONENT: usize = 10_000;

fn read_atom(token: &str, _: Origin) -> Result<Term, String> {
    match token.as_bytes().first() {
        Some(b'"') => unquote(token, read_escape).map(Term::text),
        Some(b'|') => Ok(Term::symbol(&unquote(token, read_escape)?)),
        Some(b'#') => read_hash(token),
        _ => Ok(parse_number(token, 10).unwrap_or_else(|| Term::symbol(token))),
    }
}

fn read_escape(text: &str) -> Result<(Option<char>, &str), String> {
    if let Some((digits, rest)) = split_hex_escape(text) {
        return Ok((Some(character_of_hex(digits)?), rest));
    }
    let blank = [' ', '\t'];
    if let Some(next_line) = text.trim_start_matches(blank).strip_prefix('\n') {
        return Ok((None, next_line.trim_start_matches(blank)));
    }
    let mut rest = text.chars();
    let character = match rest.next().unwrap_or('\\') {
        itself @ ('"' | '\\' | '|' | '(') => itself,
        '0' => '\0',
        letter @ ('x' | 'u' | 'U') => {
            let count = [('x', 2), ('u', 4)].iter().find(|it| it.0 == letter).map_or(6, |it| it.1);
            let is_hex = |(digits, _): &(&str, &str)| digits.bytes().all(|it| it.is_ascii_hexdigit());
            let (digits, rest) = (rest.as_str().split_at_checked(count).filter(is_hex))
                .ok_or("`\\x` takes hexadecimal digits and a semicolon, as in `\\x41;`")?;
            return Ok((Some(character_of_hex(digits)?), rest));
        }
        letter => ESCAPES
            .character_of(letter)
            .ok_or_else(|| format!("{} is no escape of Scheme", excerpt(&format!("\\{letter}"))))?,
    };
    Ok((Some(character), rest.as_str()))
}

fn read_hash(token: &str) -> Result<Term, String> {
    if let Some(name) = token.strip_prefix("#\\") {
        return read_character(name)
            .map(Term::char)
            .ok_or_else(|| format!("{} is no character", excerpt(token)));
    }
    if let Some(name) = token.strip_prefix("#:").filter(|name| !name.is_empty()) {
        return Ok(Keyword::named(Symbol::new(name)));
    } else if let Some(name) = token.strip_prefix("#{").and_then(|it| it.strip_suffix("}#")) {
        return Ok(Term::symbol(name));
    }
    let is_bits = token.strip_prefix("#*").is_some_and(|bits| bits.bytes().all(|bit| b"01".contains(&bit)));
    let is_label = token[1..].trim_start_matches(|c: char| c.is_ascii_digit()).starts_with('=');
    match token.to_ascii_lowercase().as_str() {
        "#t" | "#true" => Ok(Term::bool(true)),
        "#f" | "#false" => Ok(Term::bool(false)),
        "#m" | "#b" | "#" => Err(format!("`{token}` is not Scheme; if this is LFE, add `--dialect lfe`")),
        "#lang" => Err("`#lang` starts a module of Racket, which is not Scheme and is not supported".into()),
        "#nil" | "#!eof" | "#!default" | "#!optional" | "#!rest" | "#!key" | "#!void" | "#!unspecific" => {
            Ok(Foreign::spelt(token))
        }
        _ if is_bits => Ok(Foreign::spelt(token)),
        _ if is_label => Err("datum labels are not supported; make a cycle with `set-cdr!`".into()),
        _ => parse_number(token, 10).ok_or_else(|| format!("{} is no syntax of R7RS Scheme", excerpt(token))),
    }
}

fn read_character(name: &str) -> Option<char> {
    let named =
        || CHARACTER_NAMES.iter().find(|known| known.0.eq_ignore_ascii_case(name)).map(|known| known.1);
    let numbered = || {
        let ascii = ASCII_NAMES.split(' ').zip(0..).find(|it| it.0 == name).map(|it| it.1);
        char::from_u32(ascii.or_else(|| u32::from_str_radix(name, 8).ok())?)
    };
    name.parse()
        .ok()
        .or_else(named)
        .or_else(|| character_of_hex(name.strip_prefix('x')?).ok())
        .or_else(numbered)
}

fn read_bytevector(items: Vec<Term>) -> Result<Term, String> {
    let bytes: Option<Vec<u8>> = items.iter().map(|item| u8::try_from(item.as_int()?).ok()).collect();
    Ok(Bits::from_bytes(bytes.ok_or("a bytevector holds integers from 0 to 255")?).into())
}

/// A real number as the reader and `string->number` take it. A prefix in the text overrides `radix`.
pub(crate) fn parse_number(mut text: &str, radix: u32) -> Option<Term> {
    let (mut marked_radix, mut exact) = (None, None);
    while let Some(marked) = text.strip_prefix('#') {
        let mut rest = marked.chars();
        let is_repeated = match rest.next()?.to_ascii_lowercase() {
            'b' => marked_radix.replace(2).is_some(),
            'o' => marked_radix.replace(8).is_some(),
            'd' => marked_radix.replace(10).is_some(),
            'x' => marked_radix.replace(16).is_some(),
            letter @ ('e' | 'i') => exact.replace(letter == 'e').is_some(),
            _ => return None,
        };
        text = (!is_repeated).then_some(rest.as_str())?;
    }
    let radix = marked_radix.unwrap_or(radix);
    if radix <= 10 && !text.starts_with(|c| matches!(c, '0'..='9' | '+' | '-' | '.')) {
        return None;
    }
    match (parse_rational(text, radix), exact) {
        (Some(number), Some(false)) => number.to_float().map(Term::float),
        (Some(number), _) => Some(number),
        (None, Some(true)) => parse_exact_decimal(text).filter(|_| radix == 10),
        (None, _) => parse_float(text, radix).map(Term::float),
    }
}

fn parse_rational(text: &str, radix: u32) -> Option<Term> {
    let Some((above, below)) = text.split_once('/') else {
        return read_integer(text, radix);
    };
    let denominator = read_integer(below, radix).filter(|_| !below.starts_with(['+', '-']))?.to_big()?;
    let denominator = UBig::try_from(denominator).ok().filter(|value| !value.is_zero())?;
    Some(RBig::from_parts(read_integer(above, radix)?.to_big()?, denominator).into())
}

fn parse_float(text: &str, radix: u32) -> Option<f64> {
    let is_decimal = text.chars().all(|c| matches!(c, '0'..='9' | '+' | '-' | '.' | 'e' | 'E'));
    let special = [
        ("+inf.0", f64::INFINITY),
        ("-inf.0", f64::NEG_INFINITY),
        ("+nan.0", f64::NAN),
        ("-nan.0", f64::NAN),
    ];
    match special.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        Some((_, value)) => Some(*value),
        None => (radix == 10 && is_decimal).then(|| text.parse().ok())?,
    }
}

fn parse_exact_decimal(text: &str) -> Option<Term> {
    parse_float(text, 10)?;
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = read_integer(&format!("{whole}{fraction}"), 10)?.to_big()?;
    let exponent = exponent.parse::<isize>().ok()?.checked_sub_unsigned(fraction.len())?;
    let scale = UBig::from(10_u8).pow(Some(exponent.unsigned_abs()).filter(|n| *n <= MAX_EXACT_EXPONENT)?);
    Some(if exponent < 0 {
        RBig::from_parts(digits, scale).into()
    } else {
        (digits * IBig::from(scale)).into()
    })
}

fn write_atom(term: &Term, style: Style, out: &mut String) {
    let is_displayed = style == Style::Display;
    match term {
        Term::Symbol(symbol, _) if is_displayed || is_bare(&symbol.name()) => out.push_str(&symbol.name()),
        Term::Symbol(symbol, _) => ESCAPES.quote(&symbol.name(), '|', write_hex_escape, out),
        Term::Text(text, _) if is_displayed => out.push_str(text),
        Term::Text(text, _) => ESCAPES.quote(text, '"', write_hex_escape, out),
        Term::Char(character, _) if is_displayed => out.push(*character),
        Term::Char(character, _) => write_character(*character, out),
        Term::Bool(value, _) => out.push_str(if *value { "#t" } else { "#f" }),
        Term::Float(value, _) => out.push_str(&float_text::scheme(*value)),
        Term::Nil(..) => out.push_str("()"),
        Term::Bits(bits, _) => {
            out.push_str("#u8(");
            for (index, byte) in bits.bytes().iter().enumerate() {
                out.extend([if index > 0 { " " } else { "" }, &byte.to_string()]);
            }
            out.push(')');
        }
        _ if term.downcast::<Keyword>().is_some() || term.downcast::<Foreign>().is_some() => {
            out.extend(term.downcast::<Keyword>().map(|keyword| format!("#:{}", keyword.0)));
            out.extend(term.downcast::<Foreign>().map(|foreign| &*foreign.0));
        }
        Term::Object(object) => match object.label() {
            Some(label) => out.extend(["#<", object.kind(), " ", &label, ">"]),
            None => out.extend(["#<", object.kind(), ">"]),
        },
        _ => out.push_str("#<unspecified>"),
    }
}

/// Whether a symbol needs no bars.
fn is_bare(name: &str) -> bool {
    let ends_symbol = |c| matches!(c, ' ' | '(' | ')' | '[' | ']' | '"' | ';' | '|') || needs_quoting(c);
    !matches!(name, "" | ".")
        && !name.starts_with(['#', '\'', '`', ','])
        && !name.contains(ends_symbol)
        && parse_number(name, 10).is_none()
}

fn write_character(character: char, out: &mut String) {
    out.push_str("#\\");
    match CHARACTER_NAMES.iter().find(|known| known.1 == character) {
        Some((name, _)) => out.push_str(name),
        None if needs_quoting(character) => out.push_str(&format!("x{:x}", u32::from(character))),
        None => out.push(character),
    }
}

fn form_of(form: &Term) -> Option<&'static Form> {
    const DEFINITION: Form = Form::BLOCK_ON.broken();
    const NAMED_LET: Form = Form::body(3, &[Role::Code, Role::Code, Role::BINDINGS, Role::Code]).broken();
    const CASE_CLAUSE: Role = Role::List(&Form { roles: &[Role::ITEMS, Role::Code], ..Form::CLAUSE });
    const CASE: Form = Form::body(2, &[Role::Code, Role::Code, CASE_CLAUSE]).broken();
    const CASE_LAMBDA: Form = Form::body(1, &[Role::Code, CASE_CLAUSE]).broken();
    const RULES: Form = Form::body(2, &[Role::Code, Role::ITEMS, Role::CLAUSE]).broken();
    const RULES_WITH_ELLIPSIS: Form =
        Form::body(3, &[Role::Code, Role::Code, Role::ITEMS, Role::CLAUSE]).broken();
    const DO: Form = Form::body(3, &[Role::Code, Role::BINDINGS, Role::CLAUSE, Role::Code]).broken();
    const HANDLER: Role = Role::List(&Form { operator: Operator::None, ..Form::COND });
    const GUARD: Form = Form::body(2, &[Role::Code, HANDLER, Role::Code]).broken();
    const SYNTAX_CASE: Form = Form::body(3, &[Role::Code, Role::Code, Role::ITEMS, Role::CLAUSE]).broken();
    let is_named = form.nth(1).is_some_and(|second| second.as_symbol().is_some());
    Some(match &*form.head_name() {
        "define" | "define-macro" if is_named => &Form::BLOCK_ON,
        "define" | "define-macro" | "define-syntax" | "define-record-type" => &DEFINITION,
        "define*"
        | "define-public"
        | "define-inlinable"
        | "define-syntax-parameter"
        | "define-library"
        | "library"
        | "eval-when" => &DEFINITION,
        "syntax-case" => &SYNTAX_CASE,
        "lambda" | "lambda*" | "define-values" => &Form::LAMBDA,
        "let" if is_named => &NAMED_LET,
        "let"
        | "let*"
        | "letrec"
        | "letrec*"
        | "let-values"
        | "let*-values"
        | "let-syntax"
        | "letrec-syntax"
        | "parameterize"
        | "with-syntax"
        | "syntax-parameterize"
        | "with-fluids" => &Form::LET,
        "if" => &Form::IF,
        "cond" | "cond-expand" => &Form::COND,
        "case" => &CASE,
        "case-lambda" => &CASE_LAMBDA,
        "syntax-rules" if is_named => &RULES_WITH_ELLIPSIS,
        "syntax-rules" => &RULES,
        "do" => &DO,
        "guard" => &GUARD,
        "when" | "unless" => &Form::BLOCK_ON,
        "begin" | "delay" | "delay-force" => &Form::BLOCK,
        "and" | "or" | "set!" | "import" | "export" | "use-modules" | "include" => &Form::KEYWORD,
        _ => return None,
    })
}

/// A term as it is quoted in a message.
pub(super) fn brief(term: &Term) -> String {
    crate::syntax::show_within(term, &NOTATION, 72)
}
