//! What the language server says about programs.

use serde_json::{Value, json};

use crate::support::{Server, each};

pub const MACROS: &str = "(defmacro twice (x) `(+ ,x ,x))\n(defmacro four (x) `(twice (twice ,x)))\n";
pub const TRAP: &str = "(defmacro square (n) `(* ,n ,n))\n(defun f () (square (make_ref)))\n";

pub struct Editor(pub Server);

/// The place of the last `needle` in a text, in UTF-16.
pub fn position(text: &str, needle: &str) -> Value {
    let before = &text[..text.rfind(needle).unwrap()];
    json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count()})
}

fn offset(text: &str, position: &Value) -> usize {
    let line: usize =
        text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
    let units: Vec<u16> =
        text[line..].encode_utf16().take(position["character"].as_u64().unwrap() as usize).collect();
    line + String::from_utf16(&units).unwrap().len()
}

pub fn spanned<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

impl Editor {
    pub fn start(files: &[(&str, &str)]) -> Editor {
        Editor::able_to(
            json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}}),
            files,
        )
        .0
    }

    pub fn able_to(capabilities: Value, files: &[(&str, &str)]) -> (Editor, Value) {
        let mut editor = Editor(Server::start("lsp", files));
        let answer =
            editor.request("initialize", json!({"capabilities": capabilities, "rootUri": editor.uri("")}));
        editor.notify("initialized", json!({}));
        (editor, answer["result"]["capabilities"].clone())
    }

    pub fn with(name: &str, text: &str) -> Editor {
        let mut editor = Editor::start(&[]);
        editor.open(name, text);
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.0.path(name).display())
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.0.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    pub fn send_request(&mut self, method: &str, params: Value) -> u64 {
        let id = self.0.next_id();
        self.0.send(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}));
        id
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        self.0.take(|it| it["id"] == id && it.get("method").is_none())
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let document = json!({"uri": self.uri(name), "languageId": "lisp", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn change(&mut self, name: &str, version: u32, changes: Value) {
        let document = json!({"uri": self.uri(name), "version": version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    /// The next diagnostics of a document.
    pub fn diagnostics(&mut self, name: &str) -> Value {
        let uri = self.uri(name);
        self.0.take(|it| it["params"]["uri"] == uri)["params"]["diagnostics"].take()
    }

    pub fn ask(&mut self, method: &str, name: &str, position: Value) -> Value {
        let params = json!({
            "textDocument": {"uri": self.uri(name)}, "position": position, "range": {"start": position, "end": position},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1},
        });
        let mut answer = self.request(&format!("textDocument/{method}"), params);
        assert_eq!(answer.get("error"), None);
        answer["result"].take()
    }

    pub fn hover(&mut self, name: &str, position: Value) -> String {
        self.ask("hover", name, position)["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    /// Each as `NAME:LINE:COLUMN`, from 1.
    fn places(&mut self, method: &str, name: &str, position: Value) -> Vec<String> {
        let (found, root) = (self.ask(method, name, position), self.uri(""));
        let place = |it: &Value| {
            let [line, column] =
                ["line", "character"].map(|field| it["range"]["start"][field].as_u64().unwrap() + 1);
            format!("{}:{line}:{column}", it["uri"].as_str().unwrap().strip_prefix(&root).unwrap())
        };
        found.as_array().unwrap().iter().map(place).collect()
    }

    /// The text after each of the actions of a kind.
    fn outcomes(&mut self, kind: &str, name: &str, text: &str, needle: &str) -> Vec<String> {
        let (actions, uri) = (self.ask("codeAction", name, position(text, needle)), self.uri(name));
        let apply = |action: &Value| {
            let mut edited = text.to_owned();
            for edit in action["edit"]["changes"][&uri].as_array().unwrap().iter().rev() {
                let bytes = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
                edited.replace_range(bytes, edit["newText"].as_str().unwrap());
            }
            edited
        };
        actions.as_array().unwrap().iter().filter(|action| action["kind"] == kind).map(apply).collect()
    }
}

#[test]
fn findings_follow_the_buffer_and_the_file_is_never_written() {
    let mut editor = Editor::start(&[("a.lfe", "(defun f () 1)")]);
    editor.open("a.lfe", TRAP);
    let found = editor.diagnostics("a.lfe");
    assert_eq!(
        (each(&found, "/code"), each(&found, "/severity")),
        (vec!["multiple-evaluation".into()], vec!["2".into()])
    );
    assert_eq!(spanned(TRAP, &found[0]["range"]), "(square (make_ref))");
    let range = json!({"start": position(TRAP, "(make_ref"), "end": position(TRAP, "))\n")});
    editor.change("a.lfe", 2, json!([{"range": range, "text": "2"}]));
    assert_eq!(editor.diagnostics("a.lfe"), json!([]));
    editor.change("a.lfe", 3, json!([{"text": "(defun f ("}]));
    assert_eq!(each(&editor.diagnostics("a.lfe"), "/severity"), ["1"]);
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": editor.uri("a.lfe")}}));
    assert_eq!(editor.diagnostics("a.lfe"), json!([]));
    assert_eq!(std::fs::read_to_string(editor.0.path("a.lfe")).unwrap(), "(defun f () 1)");
}

#[test]
fn an_included_buffer_counts_and_its_changes_reach_its_users() {
    let user = "(include-file \"m.lfe\")\n(defun f () (square (make_ref)))\n";
    let mut editor = Editor::with("a.lfe", user);
    assert!(each(&editor.diagnostics("a.lfe"), "/message")[0].contains("m.lfe"));
    editor.open("m.lfe", "(defmacro square (n) `(* ,n ,n))");
    let found = editor.diagnostics("a.lfe");
    assert_eq!(each(&found, "/code"), ["multiple-evaluation"]);
    editor.change("m.lfe", 2, json!([{"text": "(defmacro square (n) `(list ,n))"}]));
    assert_eq!(editor.diagnostics("a.lfe"), json!([]));
    editor.change("m.lfe", 3, json!([{"text": "\n\n(defmacro square (n"}]));
    let found = editor.diagnostics("a.lfe");
    assert_eq!(spanned(user, &found[0]["range"]), "(include-file \"m.lfe\")");
    assert!(each(&found[0]["relatedInformation"], "/location/uri").contains(&editor.uri("m.lfe")));
}

#[test]
fn a_deleted_include_is_reported_and_a_new_one_is_found() {
    let mut editor = Editor::start(&[("m.lfe", MACROS)]);
    editor.open("a.lfe", "(include-file \"m.lfe\")");
    assert_eq!(editor.diagnostics("a.lfe"), json!([]));
    let changed = json!({"changes": [{"uri": editor.uri("m.lfe"), "type": 2}]});
    std::fs::remove_file(editor.0.path("m.lfe")).unwrap();
    editor.notify("workspace/didChangeWatchedFiles", changed);
    assert_eq!(each(&editor.diagnostics("a.lfe"), "/severity"), ["1"]);
    std::fs::write(editor.0.path("m.lfe"), MACROS).unwrap();
    editor.notify("textDocument/didSave", json!({"textDocument": {"uri": editor.uri("a.lfe")}}));
    assert_eq!(editor.diagnostics("a.lfe"), json!([]));
}

#[test]
fn a_hover_has_the_clause_one_step_and_the_whole_expansion_in_each_dialect() {
    let lfe = format!("{MACROS}(defun f (n) (four n))");
    let scheme = "(define-syntax twice (syntax-rules () ((_ x) (+ x x))))\n\
        (define-syntax four (syntax-rules () ((_) 0) ((_ x) (twice (twice x)))))\n(define (f n) (four n))";
    let blisp =
        "(defmacro (twice x) `(+ ,x ,x))\n(defmacro (four x) `(twice (twice ,x)))\n(define (f n) (four n))";
    let oftlisp =
        "(defmacro twice (x) `(+ ,x ,x))\n(defmacro four (x) `(twice (twice ,x)))\n(defn f (n) (four n))";
    for (name, text) in [("a.lfe", &*lfe), ("a.scm", scheme), ("a.lisp", blisp), ("a.oft", oftlisp)] {
        let mut editor = Editor::with(name, text);
        for needle in ["(four", "our n", "n))"] {
            let hover = editor.hover(name, position(text, needle)).to_lowercase();
            assert!(
                hover.contains("\n(twice (twice n))\n") && hover.contains("\n(+ (+ n n) (+ n n))\n"),
                "{name}: {hover}"
            );
            assert_eq!(hover.contains("clause 2 of 2"), name == "a.scm");
        }
    }
}

#[test]
fn a_hover_says_why_a_call_did_not_expand_and_shows_a_templates_call() {
    let text = format!("(defun early () (twice 1))\n{MACROS}(defun f (n) (four n))");
    let mut editor = Editor::with("a.lfe", &text);
    assert!(editor.hover("a.lfe", position(&text, "twice 1")).contains("later"));
    assert!(editor.hover("a.lfe", position(&text, "twice ,x")).contains("\n(+ n n)\n"));
    assert_eq!(editor.hover("a.lfe", position(&text, "early")), "");
}

#[test]
fn the_users_text_in_a_hover_stays_text() {
    let text = "(defmacro m () \"```[x](y)\")\n(defun f () (m) (|<b>`*| 1))";
    let mut editor = Editor::with("a.lfe", text);
    assert!(editor.hover("a.lfe", position(text, "(m)")).contains("\n````lisp\n\"```[x](y)\"\n````"));
    let hover = editor.hover("a.lfe", position(text, "|<b>"));
    assert!(hover.starts_with("```text\n") && hover.contains("<b>`*"), "{hover}");
    let (mut plain, _) =
        Editor::able_to(json!({"textDocument": {"hover": {"contentFormat": ["plaintext"]}}}), &[]);
    plain.open("a.lfe", text);
    assert!(plain.hover("a.lfe", position(text, "(m)")).ends_with("\n\n\"```[x](y)\""));
}

#[test]
fn half_typed_text_gets_answers_before_in_and_after_the_broken_form() {
    for broken in
        ["(defun g (n) (list (twice 2) (fo", "(defun g (n) (twice 2) \"oops", "(defun g (n) (twice 2)))"]
    {
        let text = format!("{MACROS}(defun f () (twice 1))\n{broken} ; so far\n(defun h () (twice 3))");
        let mut editor = Editor::with("a.lfe", &text);
        assert_eq!(each(&editor.diagnostics("a.lfe"), "/range/start/line"), ["3"]);
        for number in [1, 2, 3].into_iter().filter(|number| *number != 2 || !broken.contains("oops")) {
            let hover = editor.hover("a.lfe", position(&text, &format!("twice {number}")));
            assert!(hover.contains(&format!("(+ {number} {number})")), "{broken}: {hover}");
        }
        assert!(
            each(&editor.ask("completion", "a.lfe", position(&text, " ; so")), "/label")
                .contains(&"four".into())
        );
    }
    let text = format!("{MACROS}(defun g (n) (twice n");
    assert_eq!(Editor::with("a.lfe", &text).outcomes("refactor.inline", "a.lfe", &text, "twice"), [""; 0]);
}

#[test]
fn a_call_is_replaced_by_one_step_or_by_all() {
    let program = |call: &str| format!("{MACROS}(defun f (n) \"😀\" {call})\n");
    let text = program("(four n)");
    let outcomes = Editor::with("a.lfe", &text).outcomes("refactor.inline", "a.lfe", &text, "four");
    assert_eq!(outcomes, ["(twice (twice n))", "(+ (+ n n) (+ n n))"].map(program));
}

#[test]
fn a_call_that_means_several_things_is_not_replaced() {
    let text =
        "(define (f) (m))\n(defmacro (m) 1)\n(f)\n(defmacro (m) 2)\n(f)\n(define (try op) (op))\n(try m)";
    for needle in ["(m))", "(op))"] {
        assert_eq!(Editor::with("a.lisp", text).outcomes("refactor.inline", "a.lisp", text, needle), [""; 0]);
    }
}

#[test]
fn a_definition_that_fails_to_expand_is_still_a_symbol() {
    let mut editor = Editor::with("a.lfe", &format!("{MACROS}(defun f () (twice))"));
    assert_eq!(each(&editor.ask("documentSymbol", "a.lfe", Value::Null), "/name"), ["twice", "four", "f"]);
}

#[test]
fn temporaries_stay_apart_and_a_name_that_text_cannot_reach_is_not_inlined() {
    let text = "(define-syntax pair (lambda (x) (with-syntax (((a b) (generate-temporaries '(1 2)))) #'(lambda (a b) (cons a b)))))\n\
        (define f (pair))\n(define-syntax level (syntax-rules () ((_) 0)))\n\
        (define g (let-syntax ((level (syntax-rules () ((_) (+ 1 (level)))))) (level)))";
    let mut editor = Editor::with("a.scm", text);
    let inlined = editor.outcomes("refactor.inline", "a.scm", text, "pair");
    assert_eq!(inlined, vec![text.replace("(pair)", "(lambda (t.1 t.2) (cons t.1 t.2))"); 2]);
    assert_eq!(
        editor.outcomes("refactor.inline", "a.scm", text, "level"),
        [text.replace(") (level)))", ") (+ 1 0)))")]
    );
}

#[test]
fn replacing_a_hygienic_call_captures_nothing() {
    let text = "(define-syntax either (syntax-rules () ((_ a b) (let ((t a)) (if t t b)))))\n(define (f t) (either #f t))\n";
    let outcomes = Editor::with("a.scm", text).outcomes("refactor.inline", "a.scm", text, "either");
    assert_eq!(outcomes.len(), 2);
    for outcome in outcomes {
        let mut run = assert_cmd::cargo::cargo_bin_cmd!("macrowalk");
        run.args(["run", "--dialect", "scheme", "-", "-e", "(f 7)"])
            .write_stdin(outcome)
            .assert()
            .stdout("7\n");
    }
}

#[test]
fn definitions_and_references_go_through_includes_and_generated_names() {
    let macros = "(defmacro twice (x) `(+ ,x ,x))\n(defmacro defzero () `(defun zero () (twice 0)))\n";
    let text = "(include-file \"m.lfe\")\n(defzero)\n(defun f (a) (twice (zero)))\n(defun f () (f 1))\n(defun g (f) (list f 'f (f)))\n";
    let mut editor = Editor::start(&[
        ("m.lfe", macros),
        ("b.lfe", "(include-file \"m.lfe\")\n(twice 2)"),
        ("c.lfe", MACROS),
    ]);
    editor.open("a.lfe", text);
    let mut places = |method: &str, needle: &str| editor.places(method, "a.lfe", position(text, needle));
    assert_eq!(places("definition", "twice"), ["m.lfe:1:11"]);
    assert_eq!(places("definition", "zero))"), ["a.lfe:2:1"]);
    assert_eq!(places("definition", "f 1"), ["a.lfe:3:8"]);
    assert_eq!(places("definition", "f)))"), ["a.lfe:4:8"]);
    assert_eq!(places("definition", "f 'f"), ["a.lfe:5:11"]);
    assert_eq!(places("references", "f (a)"), ["a.lfe:3:8", "a.lfe:4:14"]);
    assert_eq!(places("references", "twice"), ["a.lfe:3:15", "b.lfe:2:2", "m.lfe:1:11", "m.lfe:2:39"]);
}

#[test]
fn a_function_is_found_in_another_module_and_from_its_export() {
    let other = "(defmodule other (export all))\n(defun half (n) (div n 2))";
    let text = "(defmodule a (export (half 1)))\n(defspec (half 1) (((any)) (any)))\n(defun half (n) (other:half n))";
    let mut editor = Editor::start(&[("other.lfe", other)]);
    editor.open("a.lfe", text);
    assert_eq!(editor.places("definition", "a.lfe", position(text, "other:")), ["other.lfe:2:8"]);
    assert_eq!(editor.places("definition", "a.lfe", position(text, "half 1)))")), ["a.lfe:3:8"]);
}

#[test]
fn symbols_include_generated_ones_and_completion_knows_the_place() {
    let text = "(defmacro defzero (n) `(defun ,n () 0))\n(defzero nought)\n(defun f () (macrolet ((here () 1)) (list (here) (my-m))))\n\
        (defmacro my-macro () 1)\n(defrecord point x)\n(my-m";
    let mut editor = Editor::with("a.lfe", text);
    let symbols = editor.ask("documentSymbol", "a.lfe", Value::Null);
    let names = each(&symbols, "/name");
    assert_eq!(names[..4], ["defzero", "nought", "f", "my-macro"]);
    assert!(names.contains(&"make-point".into()));
    assert_eq!(
        [&symbols[1]["range"], &symbols[1]["selectionRange"]].map(|it| spanned(text, it)),
        ["(defzero nought)", "nought"]
    );

    let inside = each(&editor.ask("completion", "a.lfe", position(text, "))))\n(defm")), "/label");
    assert_eq!(
        ["here", "defzero", "defun", "nought", "my-macro"].map(|it| inside.contains(&it.into())),
        [true, true, true, true, false]
    );
    let items = editor.ask("completion", "a.lfe", json!({"line": 5, "character": 5}));
    let item = items.as_array().unwrap().iter().find(|it| it["label"] == "my-macro").unwrap();
    assert_eq!(spanned(text, &item["textEdit"]["range"]), "my-m");
    assert!(!each(&items, "/label").contains(&"here".into()));
}

#[test]
fn an_error_leads_to_its_cause_in_the_template_and_has_its_fix() {
    let program = |template: &str| {
        format!(
            "(defmodule a (export all))\n(defmacro m (x) \"😀\" `(+ {template} 1))\n(defun f (n) (m n))\n"
        )
    };
    let text = program("x");
    let mut editor = Editor::with("a.lfe", &text);
    let found = editor.diagnostics("a.lfe")[0].take();
    assert_eq!(spanned(&text, &found["range"]), "(m n)");
    assert_eq!(found["relatedInformation"][0]["location"]["range"]["start"], position(&text, "x 1"));
    for needle in ["(m n", "x 1"] {
        assert_eq!(editor.outcomes("quickfix", "a.lfe", &text, needle), [program(",x")]);
    }
    assert_eq!(editor.outcomes("quickfix", "a.lfe", &text, "defmodule"), [""; 0]);
}

#[test]
fn a_long_files_errors_do_not_wait_for_their_fixes() {
    let text = format!("(defmodule a (export all))\n{}(defun f (count) cuont)\n", ";;\n".repeat(10_000));
    let mut editor = Editor::with("a.lfe", &text);
    let [first, second] = [(); 2].map(|()| editor.diagnostics("a.lfe"));
    assert_eq!([&first, &second].map(|it| spanned(&text, &it[0]["range"])), ["cuont"; 2]);
    assert_eq!(editor.outcomes("quickfix", "a.lfe", &text, "cuont"), [text.replace("cuont", "count")]);
}
