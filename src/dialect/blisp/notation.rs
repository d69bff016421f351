//! How Building LISP is written: integers, lists, and symbols that fold to upper case.

use crate::machine::Procedure;
use crate::syntax::escape::excerpt;
use crate::syntax::{Bracket, Form, Notation, Prefix, Rule, Style, read_integer};
use crate::term::{Origin, Term};

pub(crate) static NOTATION: Notation = Notation {
    tokens: Rule::blisp,
    brackets: &[Bracket::PARENTHESES],
    prefixes: &[
        ("'", Prefix::Abbreviates("QUOTE")),
        (",", Prefix::Abbreviates("UNQUOTE")),
        ("`", Prefix::Abbreviates("QUASIQUOTE")),
        (",@", Prefix::Abbreviates("UNQUOTE-SPLICING")),
    ],
    has_dotted_pairs: true,
    strings_are_lists: false,
    read_atom,
    write_atom,
    abbreviate: |_| None,
    form_of,
    suffixes: &[],
};

fn read_atom(token: &str, _: Origin) -> Result<Term, String> {
    match read_integer(token, 10) {
        Some(Term::Big(..)) => Err(format!("{} does not fit in 64 bits", excerpt(token))),
        Some(integer) => Ok(integer),
        None if token.eq_ignore_ascii_case("nil") => Ok(Term::NIL),
        None => Ok(Term::symbol(&token.to_ascii_uppercase())),
    }
}

fn write_atom(term: &Term, _: Style, out: &mut String) {
    match term {
        Term::Symbol(symbol, _) => out.push_str(&symbol.name()),
        Term::Object(object) => {
            let label = object.label().unwrap_or_else(|| object.rank().to_string());
            let kind = match object.downcast() {
                Some(Procedure::Closure(..)) => "closure",
                Some(Procedure::Builtin(_)) => "builtin",
                _ => object.kind(),
            };
            out.extend(["#<", &kind.to_ascii_uppercase(), ":", &label, ">"]);
        }
        _ => out.push_str("NIL"),
    }
}

fn form_of(form: &Term) -> Option<&'static Form> {
    const DEFINITION: Form = Form::BLOCK_ON.broken();
    Some(match &*form.head_name() {
        "DEFINE" | "DEFMACRO" if form.nth(1).is_some_and(Term::is_pair) => &DEFINITION,
        "DEFINE" | "WHEN" | "UNLESS" => &Form::BLOCK_ON,
        "LAMBDA" => &Form::LAMBDA,
        "LET" => &Form::LET,
        "IF" => &Form::IF,
        "COND" => &Form::COND,
        "BEGIN" => &Form::BLOCK,
        "AND" | "OR" | "SET!" | "APPLY" => &Form::KEYWORD,
        _ => return None,
    })
}
