//! The debug adapter.

use serde_json::{Value, json};

use crate::support::{Server, each};

pub const PROGRAM: &str = "\
(defmacro twice (x) `(+ ,x ,x))

(defun double (n)
  (twice n))
(defun main ()
  (io:format \"start~n\")
  (let ((all (lists:map #'double/1 '(1 2 3))))
    (io:format \"~p~n\" (list (tuple all #m(k \"v\"))))))
";

/// With the thread of the last stop.
struct Debugger(Server, Value);

impl Debugger {
    fn start(name: &str, text: &str, conventions: Value) -> Debugger {
        let mut debugger = Debugger(Server::start("dap", &[(name, text)]), json!(1));
        assert_eq!(debugger.body("initialize", conventions)["supportsStepBack"], true);
        debugger.event("initialized");
        debugger
    }

    /// Launched, and waiting for `configurationDone`.
    fn of(name: &str, text: &str, mut launch: Value) -> Debugger {
        let mut debugger = Debugger::start(name, text, json!({"adapterID": "macrowalk"}));
        launch["program"] = json!(debugger.0.path(name));
        debugger.body("launch", launch);
        debugger
    }

    fn send(&mut self, command: &str, arguments: Value) -> u64 {
        let seq = self.0.next_id();
        self.0.send(json!({"seq": seq, "type": "request", "command": command, "arguments": arguments}));
        seq
    }

    fn response(&mut self, command: &str, arguments: Value) -> Value {
        let seq = self.send(command, arguments);
        self.0.take(|it| it["request_seq"] == seq)
    }

    #[track_caller]
    fn body(&mut self, command: &str, arguments: Value) -> Value {
        let mut response = self.response(command, arguments);
        assert_eq!(
            (&response["success"], &response["command"]),
            (&json!(true), &json!(command)),
            "{response}"
        );
        response["body"].take()
    }

    #[track_caller]
    fn refusal(&mut self, command: &str, arguments: Value) -> String {
        let response = self.response(command, arguments);
        assert_eq!(response["success"], false);
        response["message"].as_str().unwrap().to_owned()
    }

    fn event(&mut self, name: &str) -> Value {
        self.0.take(|it| it["event"] == name)["body"].take()
    }

    fn break_at(&mut self, name: &str, breakpoints: Value) -> Value {
        self.body(
            "setBreakpoints",
            json!({"source": {"path": self.0.path(name)}, "breakpoints": breakpoints}),
        )["breakpoints"]
            .take()
    }

    /// The reason for the stop that follows and the line of its top frame, or "the end".
    #[track_caller]
    fn go(&mut self, command: &str) -> String {
        let is_end = |it: &Value| it["event"] == "stopped" || it["event"] == "terminated";
        self.body(command, json!({"threadId": self.1}));
        assert!(!self.0.unread.iter().any(is_end), "the event came before the response");
        let event = self.0.take(is_end);
        let Some(reason) = event["body"]["reason"].as_str() else { return "the end".into() };
        self.1 = event["body"]["threadId"].clone();
        format!("{reason} {}", self.frames()[0]["line"])
    }

    fn frames(&mut self) -> Value {
        self.body("stackTrace", json!({"threadId": self.1}))["stackFrames"].take()
    }

    fn members(&mut self, of: &Value) -> Value {
        self.body("variables", json!({"variablesReference": of["variablesReference"]}))["variables"].take()
    }

    /// The variables of a frame's scope, as `NAME=VALUE`.
    fn scope(&mut self, frame: usize, index: usize) -> Vec<String> {
        let id = self.frames()[frame]["id"].take();
        let scopes = self.body("scopes", json!({"frameId": id}))["scopes"].take();
        assert_eq!(each(&scopes, "/name"), ["Environment", "$ENV"]);
        let variables = self.members(&scopes[index]);
        each(&variables, "/name")
            .into_iter()
            .zip(each(&variables, "/value"))
            .map(|(name, value)| format!("{name}={value}"))
            .collect()
    }

    fn output(&self, category: &str) -> String {
        let events = self.0.unread.iter().filter(|it| it["body"]["category"] == category);
        events.map(|it| it["body"]["output"].as_str().unwrap()).collect()
    }
}

#[test]
fn a_line_stops_at_its_expansion_and_then_at_each_evaluation_in_both_directions() {
    let mut debugger = Debugger::of("a.lfe", PROGRAM, json!({}));
    let set = debugger.break_at("a.lfe", json!([{"line": 4}, {"line": 2}, {"line": 6, "condition": "(("}]));
    assert_eq!(each(&set, "/verified"), ["true", "false", "false"]);
    assert_eq!(debugger.go("configurationDone"), "breakpoint 4");
    assert_eq!(debugger.scope(0, 0), ["x=n"]);
    assert_eq!(debugger.scope(0, 1)[0], "twice=macro, line 1");
    let frames = debugger.frames();
    assert_eq!(each(&frames, "/name"), ["twice", "generated code"]);
    assert_eq!(
        (&frames[0]["source"]["path"], &frames[0]["column"]),
        (&json!(debugger.0.path("a.lfe")), &json!(3))
    );
    let code = debugger.body("source", json!({"sourceReference": frames[1]["source"]["sourceReference"]}));
    let [line, column] = ["line", "column"].map(|field| frames[1][field].as_u64().unwrap() as usize - 1);
    assert!(code["content"].as_str().unwrap().lines().nth(line).unwrap()[column..].starts_with("(+ n n)"));

    for (command, n) in
        [("continue", 1), ("continue", 2), ("reverseContinue", 1), ("continue", 2), ("continue", 3)]
    {
        assert_eq!(
            (debugger.go(command), debugger.scope(0, 0)),
            ("breakpoint 4".into(), vec![format!("n={n}")])
        );
    }
    assert_eq!(debugger.output("stdout"), "start\n");
    assert_eq!(debugger.go("continue"), "the end");
    assert_eq!(debugger.output("stdout"), "start\n{[2,4,6],#{k => \"v\"}}\n");
    assert_eq!(debugger.event("exited")["exitCode"], 0);
    debugger.body("disconnect", Value::Null);
    assert_eq!(debugger.0.exit_code(), Some(0));
}

#[test]
fn conditions_and_names_choose_the_stops() {
    let mut debugger = Debugger::start("a.lfe", PROGRAM, json!({}));
    debugger.break_at("a.lfe", json!([{"line": 4, "condition": "(== n 3)"}]));
    debugger.body("configurationDone", Value::Null);
    debugger.body("launch", json!({"program": "a.lfe"}));
    assert_eq!(
        (&debugger.event("stopped")["reason"], debugger.scope(0, 0)),
        (&json!("breakpoint"), vec!["n=3".into()])
    );
    debugger.break_at("a.lfe", json!([]));
    debugger.body("setFunctionBreakpoints", json!({"breakpoints": [{"name": "twice"}]}));
    assert_eq!(debugger.go("reverseContinue"), "function breakpoint 4");
    assert_eq!(debugger.go("reverseContinue"), "entry 4");
    debugger.body("setFunctionBreakpoints", json!({"breakpoints": [{"name": "defun"}]}));
    assert_eq!(debugger.go("continue"), "function breakpoint 3");
}

#[test]
fn steps_go_in_over_out_and_back() {
    let mut debugger = Debugger::of("a.lfe", PROGRAM, json!({"stopOnEntry": true}));
    assert_eq!(debugger.go("configurationDone"), "entry 4");
    let stops =
        ["next", "stepIn", "stepOut", "next", "stepBack", "stepBack", "stepBack"].map(|it| debugger.go(it));
    assert_eq!(stops, ["step 4", "step 1", "step 4", "step 5", "step 4", "step 4", "step 4"]);
    let count = std::iter::repeat_with(|| debugger.go("next")).take(100).position(|stop| stop == "the end");
    assert!(count.is_some_and(|count| count > 5));

    let rules = "(define-syntax one (syntax-rules () ((_) 1)))\n(one)\n(display (one))";
    let mut debugger = Debugger::of("a.scm", rules, json!({"stopOnEntry": true}));
    assert_eq!(
        ["configurationDone", "stepIn", "stepIn"].map(|it| debugger.go(it)),
        ["entry 2", "step 2", "step 3"]
    );
}

#[test]
fn expressions_see_a_frame_and_their_parts_open_on_request() {
    let mut debugger =
        Debugger::of("a.lfe", PROGRAM, json!({"expression": "(let ((m 5)) (list (double 4)))"}));
    debugger.body("setFunctionBreakpoints", json!({"breakpoints": [{"name": "double"}]}));
    debugger.go("configurationDone");
    let frames = debugger.frames();
    assert_eq!(debugger.scope(1, 0), ["m=5"]);
    assert!(frames[1]["source"]["sourceReference"].is_u64());
    assert_eq!(
        debugger.body("evaluate", json!({"expression": "(twice m)", "frameId": frames[1]["id"]}))["result"],
        "10"
    );
    let value = debugger.body("evaluate", json!({"expression": "(tuple \"ab\" (map 'k (lists:seq n 99)))"}));
    let members = debugger.members(&value);
    assert_eq!(members[0], json!({"name": "1", "value": "\"ab\"", "variablesReference": 0}));
    let list = debugger.members(&members[1])[0].take();
    assert_eq!((&list["name"], &list["indexedVariables"]), (&json!("k"), &json!(96)));
    let page = debugger.body(
        "variables",
        json!({"variablesReference": list["variablesReference"], "start": 10, "count": 2}),
    );
    assert_eq!(each(&page["variables"], "/value"), ["14", "15"]);
    assert!(debugger.refusal("evaluate", json!({"expression": "(car 1)"})).contains("bad"));

    let endless = debugger.send("evaluate", json!({"expression": "(fletrec ((go () (go))) (go))"}));
    debugger.body("cancel", json!({"requestId": endless}));
    assert_eq!(debugger.0.take(|it| it["request_seq"] == endless)["message"], "cancelled");
    debugger.go("next");
    debugger.refusal("variables", json!({"variablesReference": list["variablesReference"]}));
}

#[test]
fn an_endless_expansion_and_an_uncaught_error_are_exceptions() {
    for (text, id, code) in
        [("(defmacro m () '(m))\n(m)", "expansion-cycle", 3), ("(defun main ()\n  (car (self)))", "error", 1)]
    {
        let mut debugger = Debugger::of("a.lfe", text, json!({}));
        assert_eq!(debugger.go("configurationDone"), "exception 2");
        assert_eq!(debugger.body("exceptionInfo", json!({"threadId": 1}))["exceptionId"], id);
        assert_eq!(
            (&*debugger.go("continue"), &debugger.event("exited")["exitCode"]),
            ("the end", &json!(code))
        );

        let mut debugger = Debugger::of("a.lfe", text, json!({"noDebug": true}));
        assert_eq!(debugger.go("configurationDone"), "the end");
        assert!(debugger.output("stderr").contains("a.lfe:2:"));
    }
}

#[test]
fn an_endless_run_prints_as_it_goes_and_can_be_paused() {
    let mut debugger =
        Debugger::of("a.lfe", "(defun spin (n) (spin (+ n 1)))\n(io:format \"hi\")\n(spin 0)", json!({}));
    debugger.body("configurationDone", Value::Null);
    assert_eq!(debugger.event("output")["output"], "hi");
    assert_eq!(debugger.refusal("stackTrace", json!({"threadId": 1})), "notStopped");
    assert_eq!(each(&debugger.body("threads", Value::Null)["threads"], "/id"), ["1"]);
    assert_eq!(["pause", "stepBack"].map(|it| debugger.go(it)), ["pause 1", "step 1"]);
    debugger.body("continue", json!({"threadId": 1}));
    debugger.0.hang_up();
    assert_eq!(debugger.0.exit_code(), Some(0));
}

#[test]
fn a_test_is_followed_into_an_erlang_module_and_stops_where_it_fails() {
    let tests = "(defmodule a (export all))\n(defun good_test () 'ok)\n(defun bad_test ()\n  (let ((3 (sums:double 2))) 'ok))";
    let mut debugger = Debugger::start("a.lfe", tests, json!({}));
    std::fs::write(
        debugger.0.path("sums.erl"),
        "-module(sums).\n-export([double/1]).\ndouble(N) ->\n    N + N.\n",
    )
    .unwrap();
    debugger.body("launch", json!({"program": "a.lfe", "test": "bad_test"}));
    assert_eq!(each(&debugger.break_at("sums.erl", json!([{"line": 4}])), "/verified"), ["true"]);
    assert_eq!(
        (debugger.go("configurationDone"), debugger.scope(0, 0)),
        ("breakpoint 4".into(), vec!["N=2".into()])
    );
    assert_eq!(debugger.frames()[0]["source"]["path"], json!(debugger.0.path("sums.erl")));
    assert_eq!(["continue"; 2].map(|it| debugger.go(it)), ["exception 4", "the end"]);
    assert_eq!(debugger.event("exited")["exitCode"], 1);
}

#[test]
fn processes_are_threads() {
    let text = "(defun child (parent)\n  (! parent 'hi))\n(defun main ()\n  (let ((me (self)) (kept 42)) (spawn (lambda () (child me)))\n  (receive (m m))))";
    let mut debugger = Debugger::of("a.lfe", text, json!({}));
    debugger.break_at("a.lfe", json!([{"line": 2}]));
    debugger.body("configurationDone", Value::Null);
    let (stopped, threads) =
        (debugger.event("stopped")["threadId"].take(), debugger.body("threads", Value::Null));
    assert_eq!(each(&threads["threads"], "/id"), ["1".to_owned(), stopped.to_string()]);
    assert_eq!(debugger.body("stackTrace", json!({"threadId": stopped}))["stackFrames"][0]["line"], 2);
    let waiting = debugger.body("stackTrace", json!({"threadId": 1}))["stackFrames"][0].take();
    assert_eq!((&waiting["name"], &waiting["line"]), (&json!("main/0"), &json!(5)));
    let mut evaluate =
        |id| debugger.body("evaluate", json!({"expression": "kept", "frameId": id}))["result"].take();
    assert_eq!(evaluate(&waiting["id"]), "42");
}

#[test]
fn lines_columns_and_paths_are_as_the_client_counts_them() {
    let conventions = json!({"linesStartAt1": false, "columnsStartAt1": false, "pathFormat": "uri"});
    let mut debugger = Debugger::start("é a.lfe", "(defmacro m () 1)\n(list \"😀\" (m))", conventions);
    let uri = format!("file://{}", debugger.0.path("%C3%A9%20a.lfe").display());
    debugger.body("launch", json!({"program": uri}));
    let set = debugger.body("setBreakpoints", json!({"source": {"path": uri}, "breakpoints": [{"line": 1}]}));
    assert_eq!(each(&set["breakpoints"], "/line"), ["1"]);
    assert_eq!(debugger.go("configurationDone"), "breakpoint 1");
    let frame = debugger.frames()[0].take();
    assert_eq!((&frame["source"]["path"], &frame["column"]), (&json!(uri), &json!(11)));
}

#[test]
fn bad_requests_are_refused_and_the_adapter_goes_on() {
    let mut debugger = Debugger(Server::start("dap", &[("a.lfe", PROGRAM)]), json!(1));
    assert!(debugger.refusal("launch", json!({"program": "a.lfe"})).contains("initialize"));
    debugger.body("initialize", json!({}));
    for raw in [
        "Content-Length: 5\r\n\r\n{oops",
        "Content-Length: 99999999999\r\n\r\n",
        "Content-Length: 2\r\n\r\n[]",
    ] {
        debugger.0.send_raw(raw);
        assert_eq!(debugger.event("output")["category"], "console");
    }
    for (command, arguments, why) in [
        ("fly", json!({}), "no request fly"),
        ("next", json!({"threadId": 1}), "notStopped"),
        ("launch", json!({}), "program"),
        ("launch", json!({"program": 7}), "arguments"),
        ("launch", json!({"program": "gone.lfe"}), "no such file"),
        ("launch", json!({"program": "."}), "not a file"),
        ("source", json!({"sourceReference": 9}), "no such source"),
    ] {
        assert!(debugger.refusal(command, arguments).contains(why), "{why}");
    }
    debugger.body("launch", json!({"program": "a.lfe", "stopOnEntry": true}));
    assert_eq!(
        each(&debugger.break_at("a.lfe", json!([{"line": 0}, {"line": u64::MAX}])), "/verified"),
        ["false"; 2]
    );
    assert_eq!(debugger.go("configurationDone"), "entry 4");
    assert!(debugger.refusal("scopes", json!({"frameId": 77})).contains("no frame"));
    debugger.body("terminate", Value::Null);
    debugger.event("terminated");
}
