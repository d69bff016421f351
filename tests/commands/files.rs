//! Files as people save them.

use crate::support::ask;

const CLEAN: &str = "; caf\u{e9}\n(defmacro m (x) `(list \"\u{e9}\n\" ,x))\n(defun f () (m 1))\n";

/// The mistake is at line 3, column 9.
const MISTAKEN: &str = "; caf\u{e9}\n(defmacro m (x) x)\n\t(f \"\u{e9}\" (m))\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

/// Each keeps the lines and columns of `text`.
fn saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, rest) = (format!("\u{feff}{text}"), text.split_once('\n').unwrap().1);
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("Latin-1", latin1(text)),
        ("a coding comment", latin1(&format!(";; -*- coding: latin-1 -*-\n{rest}"))),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("form feeds", text.replace(")\n", ")\u{c}\n").into()),
        ("no last newline", text.trim_end().into()),
        ("a #! line", format!("#!/usr/bin/env lfe\n{rest}").into()),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_expansion() {
    let clean = ask("expand --flat", "a.lfe", CLEAN).output();
    assert!(clean.contains("(233 10)"), "{clean}");
    for (how, bytes) in saved(CLEAN) {
        let answer = ask("expand --flat", "a.lfe", bytes);
        assert_eq!(answer.output(), clean, "{how}");
        assert_eq!(answer.err.contains("Windows-1252"), how == "Latin-1", "{how}: {}", answer.err);
    }
}

#[test]
fn every_way_of_saving_keeps_the_place_of_a_mistake() {
    for (_, bytes) in saved(MISTAKEN) {
        ask("expand", "a.lfe", bytes).assert_says(1, &["a.lfe:3:9"]);
    }
}

#[test]
fn a_directive_on_the_first_line_is_no_script_line() {
    assert_eq!(ask("run", "a.scm", "#!fold-case (DISPLAY 'OK)").output(), "ok");
}

#[test]
fn a_path_may_have_spaces_other_scripts_and_an_upper_case_extension() {
    assert_eq!(ask("run", "my files/\u{65e5}\u{672c} \u{416}.SCM", "(display 'ok)").output(), "ok");
}

#[test]
fn characters_pasted_from_a_web_page_are_named() {
    ask("expand", "a.lfe", "(f \u{201c}hi\u{201d})").assert_says(1, &["a.lfe:1:4", "curly quote"]);
    ask("run", "a.scm", "(display\u{a0}1)").assert_says(1, &["a.scm:1:9", "no-break space"]);
}

#[test]
fn colour_codes_saved_with_the_text_are_named() {
    for name in ["a.lfe", "a.scm", "a.lisp", "a.oft"] {
        ask("expand", name, "\x1b[32m(car x)\x1b[0m").assert_says(1, &[":1:1", "colour code"]);
    }
}

#[test]
fn a_file_in_the_wrong_dialect_gets_a_hint() {
    let scheme = "(define (f x) (if (null? x) #t #f))\n(display (f 1))";
    ask("run", "a.lfe", scheme).assert_says(1, &["--dialect scheme"]);
    ask("run", "a.scm", "(defmodule a (export all))\n(defun f (x) x)").assert_says(1, &["--dialect lfe"]);
}
