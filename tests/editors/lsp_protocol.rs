//! The language server against the protocol: its life cycle, encodings, cancellation and bad input.

use serde_json::{Value, json};

use crate::lsp::{Editor, MACROS, TRAP, position};
use crate::support::{Server, each};

fn error_code(answer: Value) -> Value {
    answer["error"]["code"].clone()
}

#[test]
fn requests_are_taken_only_between_initialize_and_shutdown() {
    let mut editor = Editor(Server::start("lsp", &[]));
    editor.open("a.lfe", TRAP);
    assert_eq!(error_code(editor.request("textDocument/hover", json!({}))), -32002);
    assert!(editor.request("initialize", json!({"capabilities": {}}))["result"]["capabilities"].is_object());
    assert_eq!(error_code(editor.request("initialize", json!({"capabilities": {}}))), -32600);
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(error_code(editor.request("textDocument/hover", json!({}))), -32600);
    editor.notify("exit", Value::Null);
    assert_eq!((editor.0.exit_code(), editor.0.unread.len()), (Some(0), 0));
}

#[test]
fn an_end_without_shutdown_is_a_failure() {
    let mut editor = Editor::start(&[]);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.0.exit_code(), Some(1));
    let mut editor = Editor::with("a.lfe", "(defmacro m () (fletrec ((spin () (spin))) (spin)))\n(m)");
    editor.0.send_raw("Content-Length: 100\r\n\r\n{\"half");
    editor.0.hang_up();
    assert_eq!(editor.0.exit_code(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn the_server_ends_with_its_editor_even_if_the_pipe_stays_open() {
    let mut parent = std::process::Command::new("cat").stdin(std::process::Stdio::piped()).spawn().unwrap();
    let mut editor = Editor(Server::start("lsp", &[]));
    editor.request("initialize", json!({"capabilities": {}, "processId": parent.id()}));
    parent.wait().unwrap();
    assert_eq!(editor.0.exit_code(), Some(1));
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut editor = Editor::with("a.lfe", TRAP);
    let deep = format!("Content-Length: 100000\r\n\r\n{}", "[".repeat(100_000));
    for (raw, code) in [
        ("Content-Length: 5\r\n\r\n{oops", -32700),
        ("Content-Length: many\r\n\r\n", -32700),
        ("Content-Type: text\r\n\r\n{}", -32700),
        ("Content-Length: 99999999999\r\n\r\n{\"a\": 1}", -32700),
        (&deep, -32700),
        ("Content-Length: 2\r\n\r\n[]", -32600),
        ("content-length: 24\r\nContent-Type: a\r\n\r\n{\"id\":[],\"method\":\"foo\"}", -32600),
    ] {
        editor.0.send_raw(raw);
        let refusal = editor.0.take(|it| it.get("error").is_some());
        assert_eq!(
            (refusal.get("id"), &refusal["error"]["code"]),
            (Some(&Value::Null), &json!(code)),
            "{raw:.40}"
        );
        assert_eq!(error_code(editor.request("no/such", json!({}))), -32601);
    }
    editor.notify("$/unknown", json!({}));
    editor.notify("textDocument/didChange", json!({"textDocument": 7}));
    assert_eq!(
        error_code(
            editor.request("textDocument/hover", json!({"textDocument": {"uri": editor.uri("a.lfe")}}))
        ),
        -32602
    );
    assert!(editor.hover("a.lfe", position(TRAP, "square")).contains("(* (make_ref) (make_ref))"));
}

#[test]
fn a_place_past_the_end_or_in_no_open_document_has_no_answer() {
    let mut editor = Editor::with("a.lfe", TRAP);
    for method in ["hover", "definition", "references", "completion"] {
        assert_eq!(
            editor.ask(method, "a.lfe", json!({"line": 4_000_000_000_u32, "character": 0})),
            Value::Null
        );
        assert_eq!(editor.ask(method, "gone.lfe", json!({"line": 0, "character": 0})), Value::Null);
    }
    assert_eq!(editor.hover("a.lfe", json!({"line": 1, "character": 999})), "");
    editor.diagnostics("a.lfe");
    let far = json!({"line": 99, "character": 99});
    editor.change("a.lfe", 2, json!([{"range": {"start": far, "end": far}, "text": "(oops"}]));
    assert!(each(&editor.diagnostics("a.lfe"), "/range/start/line").contains(&"2".into()));
}

#[test]
fn columns_are_in_the_encoding_agreed_and_lines_end_in_any_way() {
    let text = "(defmacro square (n) `(* ,n ,n))\r\n\r(defun f () \"é😀\" (square (make_ref)))\n";
    for (offered, agreed, column) in
        [(json!(null), "utf-16", 18), (json!(["x", "utf-8"]), "utf-8", 21), (json!(["utf-32"]), "utf-32", 17)]
    {
        let (mut editor, server) = Editor::able_to(json!({"general": {"positionEncodings": offered}}), &[]);
        assert_eq!(server["positionEncoding"], agreed);
        editor.open("a.lfe", text);
        let at = |column: u32| json!({"line": 2, "character": column});
        assert_eq!(
            editor.diagnostics("a.lfe")[0]["range"],
            json!({"start": at(column), "end": at(column + 19)})
        );
        editor.change(
            "a.lfe",
            2,
            json!([{"range": {"start": at(column + 8), "end": at(column + 18)}, "text": "7"}]),
        );
        assert!(editor.hover("a.lfe", at(column)).contains("(* 7 7)"));
    }
}

#[test]
fn a_uri_may_have_spaces_and_any_letters_or_name_no_file() {
    let (mut editor, text) =
        (Editor::start(&[("my dír/m 1.lfe", MACROS)]), "(include-file \"m 1.lfe\")\n(twice 1)");
    for name in ["my%20d%C3%ADr/a.lfe", "my dír/b.lfe"] {
        editor.open(name, text);
        assert_eq!(
            each(&editor.ask("definition", name, position(text, "twice")), "/uri"),
            [editor.uri("my%20d%C3%ADr/m%201.lfe")]
        );
    }
    assert_eq!(editor.diagnostics("my%20d%C3%ADr/a.lfe"), json!([]));
    editor.notify(
        "textDocument/didOpen",
        json!({"textDocument": {"uri": "untitled:1", "languageId": "lfe", "version": 1, "text": TRAP}}),
    );
    assert_eq!(
        each(&editor.0.take(|it| it["params"]["uri"] == "untitled:1")["params"]["diagnostics"], "/code"),
        ["multiple-evaluation"]
    );
}

/// Each call of `spin` takes the whole default fuel, so their findings are never in sight.
#[test]
fn an_endless_macro_blocks_no_request_and_an_edit_ends_it() {
    let spinning = |calls: usize| {
        format!(
            "{MACROS}(defmacro spin () (fletrec ((go (n) (go (+ n 1)))) (go 0)))\n{}(twice 1)",
            "(spin)\n".repeat(calls)
        )
    };
    let mut editor = Editor::with("a.lfe", &spinning(5));
    assert!(editor.hover("a.lfe", position(&spinning(5), "twice")).contains("(+ 1 1)"));

    editor.change("a.lfe", 2, json!([{"text": spinning(100_000)}]));
    let params = json!({"textDocument": {"uri": editor.uri("a.lfe")}});
    let [cancelled, outdated] =
        [(); 2].map(|()| editor.send_request("textDocument/documentSymbol", params.clone()));
    editor.open("b.lfe", TRAP);
    assert!(editor.hover("b.lfe", position(TRAP, "square")).contains("(* "));
    editor.notify("$/cancelRequest", json!({"id": cancelled}));
    assert_eq!(error_code(editor.0.take(|it| it["id"] == cancelled)), -32800);
    editor.change("a.lfe", 3, json!([{"text": MACROS}]));
    assert_eq!(error_code(editor.0.take(|it| it["id"] == outdated)), -32801);
    assert_eq!(editor.0.take(|it| it["params"]["version"] == 3)["params"]["diagnostics"], json!([]));
}
