use super::*;
use crate::dialect::lfe::NOTATION;
use crate::syntax::{read_text, write};

fn read(text: &str) -> Term {
    read_text(text, &NOTATION).unwrap().remove(0)
}

fn assert_gives(found: Result<Term, String>, expected: &str) {
    assert_eq!(write(&found.unwrap(), &NOTATION), write(&read(expected), &NOTATION));
}

#[test]
fn table_specifications_are_as_in_lfe() {
    for (clauses, expected) in [
        (
            "(((tuple k v k _)) (when (> v 1) (is_atom k)) (tuple v limit '$1 'a #(1) '#(2)))",
            "(cons (tuple (tuple '$1 '$2 '$1 '_)
                          (cons (tuple '> '$2 1) (cons (tuple 'is_atom '$1) ()))
                          (cons (tuple (tuple '$2 limit (tuple 'const '$1) 'a (tuple #(1)) (tuple #(2)))) ()))
                   ())",
        ),
        (
            "(((= row (tuple 'a (cons h t)))) (list row h (object) (bindings))) ((x) (call 'erlang 'hd x))",
            "(cons (tuple (tuple 'a (cons '$1 '$2)) () (cons (list '$_ '$1 '$_ '$*) ()))
                   (cons (tuple '$1 () (cons (tuple 'hd '$1) ())) ()))",
        ),
        (
            "(((record person name n)) (when (is-record n pet))
              (record-field n pet age) (record-update n pet age 1) (record pet age n))",
            "(cons (tuple (record person name '$1 _ '_)
                          (cons (tuple 'is_record '$1 'pet) ())
                          (cons (tuple 'element (record-index pet age) '$1)
                                (cons (tuple 'setelement (record-index pet age) '$1 1)
                                      (cons (tuple (record pet age '$1)) ()))))
                   ())",
        ),
        (
            r#"(((tuple n)) (binary 1 (n (size n) big) ("ab" utf8)))"#,
            r#"(cons (tuple (tuple '$1) () (cons (binary 1 ('$1 (size '$1) big) ("ab" utf8)) ())) ())"#,
        ),
    ] {
        assert_gives(expand(Kind::Table, &read(&format!("({clauses})"))), expected);
    }
}

#[test]
fn a_trace_specification_matches_arguments_and_has_actions() {
    assert_gives(
        expand(Kind::Trace, &read("((((list a _)) (when (== (get_tcw) a)) (message (caller))))")),
        "(cons (tuple (list '$1 '_)
                      (cons (tuple '== (tuple 'get_tcw) '$1) ())
                      (cons (tuple 'message (tuple 'caller)) ()))
               ())",
    );
}

#[test]
fn what_a_specification_cannot_do_is_named() {
    let deep = format!("((x) {}x{})", "(not ".repeat(300), ")".repeat(300));
    for (clause, expected) in [
        ("((a b) a)", "exactly one argument"),
        ("(((list a)) a)", "must be a tuple, a record or a variable"),
        ("((x) (reverse x))", "cannot call reverse/1"),
        ("((x) (when (caller)) x)", "cannot call caller/0 here"),
        ("((x) (call 'lists 'last x))", "other than `erlang`"),
        ("(((record r a)) 1)", "has no value"),
        (&deep, "nested more than 200 deep"),
    ] {
        let error = expand(Kind::Table, &list![read(clause)]).err().unwrap();
        assert!(error.contains(expected), "{clause} gave {error}");
    }
}

#[test]
fn a_query_is_a_handle_over_its_source_or_its_comprehension() {
    let handle = |variable: &str, source: &str, line: u8| {
        format!(
            "(call 'qlc 'q (tuple 'qlc_lc
               (match-lambda (() (tuple 'simple_v1 '{variable} (match-lambda (() {source})) {line})))
               'undefined))"
        )
    };
    let table = "(call 'ets 'table t)";
    assert_gives(query(&read(&format!("(lc ((<- x {table})) x)"))), &handle("-x-0-", table, 14));
    assert_gives(
        query(&read("(lc ((<- (tuple k v) rows) (> k 1)) v)")),
        &handle("-answer-0-", "(lc ((<- (tuple k v) (call 'qlc 'e rows)) (> k 1)) v)", 13),
    );
    assert!(query(&read("(list 1)")).is_err());
}
