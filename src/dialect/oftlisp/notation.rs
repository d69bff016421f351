//! How OftLisp is written.

use crate::syntax::escape::{Escapes, character_of_hex, excerpt, unquote};
use crate::syntax::{Bracket, Form, Holds, Notation, Prefix, Role, Rule, Style, read_integer};
use crate::term::{Origin, Term};

pub(crate) static NOTATION: Notation = Notation {
    tokens: Rule::oftlisp,
    brackets: &[Bracket::PARENTHESES, Bracket { holds: Holds::Tuple, ..Bracket::SQUARE }],
    prefixes: &[
        ("'", Prefix::Abbreviates("quote")),
        (",", Prefix::Abbreviates("unquote")),
        ("`", Prefix::Abbreviates("quasiquote")),
        (",@", Prefix::Abbreviates("unquote-splicing")),
        ("\\", Prefix::Converts(read_short_function)),
        ("%", Prefix::Converts(|form, origin| Ok(list_at([atom!("debug-trace"), form], origin)))),
        ("!", Prefix::Converts(|form, origin| Ok(list_at([atom!("compile-time-eval"), form], origin)))),
    ],
    has_dotted_pairs: false,
    strings_are_lists: false,
    read_atom,
    write_atom,
    abbreviate: |_| None,
    form_of,
    suffixes: &[],
};

const ESCAPES: Escapes = Escapes(&[('n', '\n'), ('r', '\r'), ('t', '\t'), ('"', '"'), ('\\', '\\')]);

/// A list that a mark stands for. The items without a place get the mark's.
fn list_at<const N: usize>(items: [Term; N], origin: Origin) -> Term {
    let placed = |item: Term| if item.origin().pos().is_some() { item } else { item.with_origin(origin) };
    Term::list_from(items.into_iter().map(placed), placed(Term::NIL), origin)
}

fn read_short_function(body: Term, origin: Origin) -> Result<Term, String> {
    Ok(list_at([atom!("fn"), list_at([atom!("$")], origin), body], origin))
}

fn read_atom(token: &str, _: Origin) -> Result<Term, String> {
    if token.starts_with('"') {
        return unquote(token, read_escape).map(Term::text);
    }
    Ok(read_number(token).unwrap_or_else(|| Term::symbol(token)))
}

fn read_number(token: &str) -> Option<Term> {
    let unsigned = token.strip_prefix(['+', '-']).unwrap_or(token);
    let sign = &token[..token.len() - unsigned.len()];
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => return read_integer(token, 10),
    };
    read_integer(&format!("{sign}{digits}"), radix).filter(|_| !digits.starts_with(['+', '-']))
}

fn read_escape(text: &str) -> Result<(Option<char>, &str), String> {
    let mut rest = text.chars();
    let letter = rest.next().unwrap_or('\\');
    let length = match (letter, ESCAPES.character_of(letter)) {
        (_, Some(character)) => return Ok((Some(character), rest.as_str())),
        ('x', _) => 2,
        ('u', _) => 4,
        ('U', _) => 8,
        _ => return Err(format!("{} is no escape of OftLisp", excerpt(&format!("\\{letter}")))),
    };
    let too_short = || format!("`\\{letter}` takes {length} hexadecimal digits");
    let (digits, rest) = rest.as_str().split_at_checked(length).ok_or_else(too_short)?;
    Ok((Some(character_of_hex(digits)?), rest))
}

fn write_atom(term: &Term, style: Style, out: &mut String) {
    match term {
        Term::Symbol(symbol, _) => out.push_str(&symbol.name()),
        Term::Text(text, _) if style == Style::Display => out.push_str(text),
        Term::Text(text, _) => ESCAPES.quote(text, '"', write_control, out),
        Term::Object(object) => match object.kind() {
            "procedure" => out.push_str("{function}"),
            kind => out.push_str(&match object.label() {
                Some(label) => format!("{{{kind} {label}}}"),
                None => format!("{{{kind}}}"),
            }),
        },
        _ => out.push_str("()"),
    }
}

fn write_control(character: char, out: &mut String) {
    out.push_str(&match u32::from(character) {
        code @ ..0x80 => format!("\\x{code:02x}"),
        code => format!("\\u{code:04x}"),
    });
}

fn form_of(form: &Term) -> Option<&'static Form> {
    const LOCAL_FUNCTIONS: Form = Form::body(1, &[Role::Code, Role::List(&Form::LOCAL_FUNCTION)]).broken();
    const COND: Form = Form { max_flat_items: 4, ..Form::IF }.with_pairs_from(1);
    const CASE: Form = Form::BLOCK_ON.with_pairs_from(2);
    const LET: Form = Form { max_flat_items: 3, ..Form::IF };
    const NAMED_BLOCK: Form = Form::body(3, &[Role::Code]).broken();
    Some(match &*form.head_name() {
        "defn" | "defmacro" => &Form::FUNCTION,
        "defnrec" => &LOCAL_FUNCTIONS,
        "fn" => &Form::LAMBDA,
        "def" | "when" | "unless" => &Form::BLOCK_ON,
        "progn" | "macro-multiple" | "macro-progn" => &Form::BLOCK,
        "if" | "aif" | "->" | "->>" => &Form::IF,
        "cond" => &COND,
        "case" => &CASE,
        "let" | "letrec" => &LET,
        "let1" | "for-each" => &NAMED_BLOCK,
        "and" | "or" | "module" | "import" | "import-macros" => &Form::KEYWORD,
        _ => return None,
    })
}
