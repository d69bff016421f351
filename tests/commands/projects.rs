//! Projects as they lie on disk, opened through the binary with no Erlang in reach.

use crate::support::Folder;

#[test]
fn a_rebar3_project_needs_no_flags() {
    let main = r#"
        (include-file "own.lfe")
        (include-lib "shop/include/prices.hrl")
        (include-lib "store/include/sibling.lfe")
        (include-lib "patched/include/version.lfe")
        (include-lib "tester/include/checks.lfe")
        (list (own) (PRICE) (sibling) (version) (check))"#;
    let project = Folder::of(&[
        ("rebar.config", ""),
        ("apps/front/src/shop.app.src", ""),
        ("apps/front/src/main.lfe", main),
        ("apps/front/include/own.lfe", "(defmacro own () 1)"),
        ("apps/front/include/prices.hrl", "-define(PRICE, 2)."),
        ("apps/store/include/sibling.lfe", "(defmacro sibling () 3)"),
        ("_checkouts/patched/include/version.lfe", "(defmacro version () 4)"),
        ("_build/default/lib/patched/include/version.lfe", "(defmacro version () 'hidden)"),
        ("_build/test/lib/tester/include/checks.lfe", "(defmacro check () 5)"),
    ]);
    assert_eq!(project.output("expand --flat apps/front/src/main.lfe"), "(list 1 2 3 4 5)");
}

#[test]
fn libraries_come_from_erl_libs_and_from_the_otp_on_the_path() {
    let project = Folder::of(&[
        ("main.lfe", r#"(include-lib "tool/include/tool.hrl") (list (TOOL) (BASE))"#),
        ("libs/tool-1.9.0/include/tool.hrl", "-define(TOOL, 9)."),
        (
            "libs/tool-1.10.0/include/tool.hrl",
            r#"-include_lib("stdlib/include/base.hrl"). -define(TOOL, 10)."#,
        ),
        ("otp/bin/erl", ""),
        ("otp/lib/stdlib-9.9/include/base.hrl", "-define(BASE, 99)."),
    ]);
    assert_eq!(project.output("expand --flat main.lfe"), "(list 10 99)");
}

#[test]
fn a_missing_include_lists_the_places_and_the_remedy() {
    let project = Folder::of(&[("src/main.lfe", r#"(include-lib "absent/include/x.lfe")"#)]);
    let parts = ["src/main.lfe:1:1", "src/absent/include/x.lfe", "`absent`", "ERL_LIBS", "-I DIR"];
    project.ask("expand src/main.lfe").assert_says(1, &parts);
}

#[test]
fn defines_reach_the_headers() {
    let project = Folder::of(&[
        ("main.lfe", r#"(include-file "log.hrl") (LOG)"#),
        ("log.hrl", "-ifdef(DEBUG). -define(LOG, {on, ?LEVEL}). -else. -define(LOG, off). -endif."),
    ]);
    assert_eq!(project.output("expand --flat main.lfe"), "(quote off)");
    assert_eq!(project.output("expand --flat -D DEBUG -D LEVEL=3 main.lfe"), "(tuple (quote on) 3)");
}

#[test]
fn an_untranslatable_macro_is_a_warning_in_the_header() {
    let project = Folder::of(&[
        ("main.lfe", r#"(include-file "text.hrl") (WIDTH)"#),
        ("text.hrl", "-define(WIDTH, 80).\n-define(COMMA, $,)."),
    ]);
    let answer = project.ask("expand --flat main.lfe");
    answer.assert_says(0, &["text.hrl:2:16", "COMMA"]);
    assert_eq!(answer.out, "80\n");
}

#[test]
fn headers_that_include_each_other_are_an_endless_expansion() {
    let project = Folder::of(&[
        ("main.lfe", r#"(include-file "a.hrl")"#),
        ("a.hrl", r#"-include("b.hrl")."#),
        ("b.hrl", r#"-include("a.hrl")."#),
    ]);
    project.ask("expand main.lfe").assert_says(3, &["a.hrl", "b.hrl"]);
}

#[test]
fn a_dependency_exports_macros_and_functions_from_source() {
    let dependency = "(defmodule flow (export (double 1)) (export-macro swap))
                      (defmacro swap (f a b) `(,f ,b ,a))
                      (defun double (n) (* 2 n))";
    let project = Folder::of(&[
        ("rebar.config", ""),
        (
            "src/main.lfe",
            r#"(defmodule main) (defun main () (io:format "~p" (list (flow:swap - 1 (flow:double 4)))))"#,
        ),
        ("_build/default/lib/flow/src/flow.lfe", dependency),
    ]);
    assert_eq!(project.output("run src/main.lfe"), "7");
}

#[test]
fn a_module_that_is_only_compiled_is_reported() {
    let project = Folder::of(&[("main.lfe", "(sealed:open 1)"), ("libs/sealed/ebin/sealed.beam", "FOR1")]);
    let answer = project.ask("expand --flat main.lfe");
    answer.assert_says(0, &["main.lfe:1:1", "sealed.beam"]);
    assert_eq!(answer.out, "(call (quote sealed) (quote open) 1)\n");
    project.ask("run main.lfe").assert_says(1, &["sealed:open/1"]);
}

#[test]
fn a_macro_that_needs_a_missing_function_names_it() {
    let project = Folder::of(&[
        ("src/main.lfe", "(defmacro table () (generator:rows 3)) (table)"),
        ("src/generator.erl", "-module(generator)."),
    ]);
    project
        .ask("expand src/main.lfe")
        .assert_says(1, &["src/main.lfe:1:", "`generator` does not define rows/1"]);
}

#[test]
fn a_module_whose_macros_cannot_be_read_is_reported() {
    let project = Folder::of(&[
        ("main.lfe", "(broken:m 1)"),
        ("broken.lfe", "(defmodule broken (export-macro m))\n(defmacro m (x)"),
    ]);
    project.ask("expand main.lfe").assert_says(0, &["`broken` has an error"]);
}

#[test]
fn a_dotted_module_is_found_in_nested_folders() {
    let project = Folder::of(&[
        ("rebar.config", ""),
        ("test/main.lfe", "(list (shop.price:net 10) (tax.eu.vat:rate) (price:net 10))"),
        ("libs/tax/src/tax/eu/vat.lfe", "(defmodule tax.eu.vat (export-macro rate)) (defmacro rate () 19)"),
        ("src/shop/price.lfe", "(defmodule shop.price (export-macro net)) (defmacro net (x) `(- ,x 1))"),
    ]);
    assert_eq!(
        project.output("expand --flat test/main.lfe"),
        "(list (- 10 1) 19 (call (quote price) (quote net) 10))"
    );
}

#[test]
fn each_module_of_a_file_keeps_its_own_macros_and_functions() {
    let pair = "(defmodule pair (export-macro m)) (defmacro m () (partner:value)) (defun value () 1)
                (defmodule partner (export (value 0))) (defmacro m () 3) (defun value () 2)";
    let project = Folder::of(&[("main.lfe", "(list (pair:m))"), ("pair.lfe", pair)]);
    assert_eq!(project.output("expand --flat main.lfe"), "(list 2)");
}

#[test]
fn an_include_file_does_not_hide_the_module_of_its_name() {
    let project = Folder::of(&[
        ("test/main.lfe", "(shop:net 10)"),
        ("include/shop.lfe", "(defrecord basket items)"),
        ("src/shop.lfe", "(defmodule shop (export-macro net)) (defmacro net (x) `(- ,x 1))"),
    ]);
    assert_eq!(project.output("expand --flat -I include test/main.lfe"), "(- 10 1)");
}
