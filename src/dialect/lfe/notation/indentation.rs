//! How LFE's forms are indented.

use crate::syntax::{Form, Indent, Operator, Role};
use crate::term::{Look, Term};

use Role::Code;

/// `((pattern...) guard body...)`
const ARGUMENT_CLAUSE: Role = Role::List(&Form { roles: &[Role::ITEMS, Code], ..Form::CLAUSE });

const MATCHING_FUNCTION: Form = Form::body(2, &[Code, Code, ARGUMENT_CLAUSE]).broken();
const MATCH_LAMBDA: Form = Form::body(1, &[Code, ARGUMENT_CLAUSE]).broken();
const CASE: Form = Form::body(2, &[Code, Code, Role::CLAUSE]).broken();
const CLAUSES: Form = Form::body(1, &[Code, Role::CLAUSE]).broken();
const RULES: Form = Form::body(2, &[Code, Code, Role::CLAUSE]).broken();
const DEFINITION: Form = Form::BLOCK_ON.broken();
const CORE_DEFINITION: Form = Form::body(3, &[Code]).broken();
const MODULE: Form = Form::body(3, &[Code, Code, Role::ITEMS]).broken();
const RECORD: Form = Form { max_flat_items: usize::MAX, ..Form::body(2, &[Code, Code, Role::BINDING]) };
const FIELDS: Role = Role::List(&Form { roles: &[Role::BINDING], ..Form::ITEMS });
const CORE_RECORD: Form = Form::body(2, &[Code, Code, FIELDS]);
const EXPORT: Form =
    Form { indent: Indent::Body(1), roles: &[Code, Role::ITEMS], max_flat_width: 40, ..Form::KEYWORD };
const SEQUENCE: Form = Form::BLOCK.broken();
const DO: Form = Form::body(3, &[Code, Role::BINDINGS, Role::CLAUSE, Code]).broken();
const COMPREHENSION: Form = Form::body(2, &[Code, Role::List(&Form::column(&[Code])), Code]);
const GUARD: Form = Form { is_guard: true, ..Form::KEYWORD };

const LOCAL_FUNCTIONS: Role = Role::List(&Form::column(&[Role::List(&Form::LOCAL_FUNCTION)]));
const FLET: Form = Form::body(2, &[Code, LOCAL_FUNCTIONS, Code]).broken();
const LOCAL_MATCHERS: Role =
    Role::List(&Form::column(&[Role::List(&Form { operator: Operator::Function, ..MATCH_LAMBDA })]));
const MATCHING_FLET: Form = Form::body(2, &[Code, LOCAL_MATCHERS, Code]).broken();

const PAIRS: Form = Form::CALL.with_pairs_from(1);
const SUBJECT_AND_PAIRS: Form = Form::CALL.with_pairs_from(2);
const RECORD_UPDATE: Form = Form::CALL.with_pairs_from(3);

pub(super) fn form_of(form: &Term) -> Option<&'static Form> {
    let is_at = |index, test: fn(&Term) -> bool| form.nth(index).is_some_and(test);
    Some(match &*form.head_name() {
        "defun" | "defmacro" if is_at(2, starts_clauses) => &MATCHING_FUNCTION,
        "defun" | "defmacro" => &Form::FUNCTION,
        "define-macro" if form.nth(3).is_none() => &DEFINITION,
        "define-function" | "define-macro" => &CORE_DEFINITION,
        "defmodule" => &DEFINITION,
        "define-module" => &MODULE,
        "defrecord" => &RECORD,
        "define-record" => &CORE_RECORD,
        "defsyntax" => &RULES,
        "export" | "export-macro" | "import" => &EXPORT,
        "lambda" => &Form::LAMBDA,
        "match-lambda" | "match-spec" | "ets-ms" | "table-ms" | "trace-ms" | "dbg-ms" => &MATCH_LAMBDA,
        "let" | "let*" | "let-function" | "letrec-function" | "let-macro" => &Form::LET,
        "flet" | "flet*" | "fletrec" | "macrolet" if is_at(1, defines_by_clauses) => &MATCHING_FLET,
        "flet" | "flet*" | "fletrec" | "macrolet" => &FLET,
        "syntaxlet" => &MATCHING_FLET,
        "if" => &Form::IF,
        "cond" => &Form::COND,
        // Inside `try`, `case` has clauses alone, and so has `catch`.
        "case" | "catch" if is_at(1, is_clause) => &CLAUSES,
        "case" => &CASE,
        "receive" => &CLAUSES,
        "try" | "maybe" | "eval-when-compile" => &SEQUENCE,
        "progn" | "prog1" | "prog2" | "after" | "else" => &Form::BLOCK,
        "do" => &DO,
        "lc" | "bc" | "list-comp" | "binary-comp" => &COMPREHENSION,
        "when" => &GUARD,
        "catch" | "andalso" | "orelse" | "funcall" | "call" | "function" | "include-file" | "include-lib"
        | "set" | "extend-module" => &Form::KEYWORD,
        "map" => &PAIRS,
        "map-set" | "map-update" | "mset" | "mupd" | "record" | "make-record" | "struct" => {
            &SUBJECT_AND_PAIRS
        }
        "record-update" | "struct-update" => &RECORD_UPDATE,
        name if (name.starts_with("make-") || name.starts_with("match-")) && has_fields(form.skip(1)) => {
            &PAIRS
        }
        name if (name.starts_with("set-") || name.starts_with("update-")) && has_fields(form.skip(2)) => {
            &SUBJECT_AND_PAIRS
        }
        name if is_definer(name) || name.starts_with("with-") => &Form::BLOCK_ON,
        _ => return None,
    })
}

/// Whether what follows a function's name is a clause or its documentation, not its parameters.
fn starts_clauses(item: &Term) -> bool {
    item.look() == Look::String || item.car().is_some_and(|first| first.is_pair() || first.is_nil())
}

fn defines_by_clauses(definitions: &Term) -> bool {
    definitions.car().and_then(|first| first.nth(1)).is_some_and(starts_clauses)
}

/// Whether a list cannot be a call, because it does not start with a function's name.
fn is_clause(item: &Term) -> bool {
    item.look() == Look::Plain && item.car().is_some_and(|first| first.as_symbol().is_none() || first.is("_"))
}

/// Whether the first few items look like the fields of a record and their values.
fn has_fields(items: &Term) -> bool {
    let first: Vec<&Term> = items.items().take(8).collect();
    first.len().is_multiple_of(2) && first.iter().step_by(2).all(|field| field.as_symbol().is_some())
}

/// By convention, such a macro takes a name and then a body.
fn is_definer(name: &str) -> bool {
    name.starts_with("def") && !name.starts_with("default") && !name.contains(':')
}
