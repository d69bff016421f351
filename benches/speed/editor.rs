//! The language server over pipes, with one open document.

use std::io::{BufReader, Write};
use std::ops::Range;
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

pub struct Editor {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    uri: String,
    pub lines: usize,
    /// The line that is edited, from 0.
    edited: usize,
    version: u32,
}

impl Editor {
    pub fn open(folder: &Path, name: &str) -> Editor {
        let mut command = Command::new(env!("CARGO_BIN_EXE_macrowalk"));
        let mut child = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        let (uri, text) = (
            format!("file://{}", folder.join(name).display()),
            std::fs::read_to_string(folder.join(name)).unwrap(),
        );
        let lines = text.lines().count();
        let mut editor = Editor { child, input, output, uri, lines, edited: lines, version: 0 };
        editor.request("initialize", json!({"capabilities": {}}));
        let document = json!({"uri": editor.uri, "languageId": "", "version": 0, "text": text});
        editor.exchange(
            Notification::new("textDocument/didOpen".into(), json!({"textDocument": document})).into(),
        );
        editor
    }

    /// Sends a message, and waits for the one that it causes.
    fn exchange(&mut self, message: Message) -> (Value, Duration) {
        let (mut bytes, start) = (Vec::new(), Instant::now());
        message.write(&mut bytes).and_then(|()| self.input.write_all(&bytes)).unwrap();
        let answer = Message::read(&mut self.output).unwrap().unwrap();
        (json!(answer), start.elapsed())
    }

    fn request(&mut self, method: &str, params: Value) -> (Value, Duration) {
        self.exchange(Request::new(1.into(), method.into(), params).into())
    }

    /// Adds a line before this one, and edits there from now on.
    pub fn move_to(&mut self, line: usize) {
        (self.edited, self.lines) = (line, self.lines + 1);
        self.replace(line..line, "\n", 0);
    }

    /// Fills the edited line with a function of a name never seen before. Gives the time until the diagnostics.
    pub fn edit(&mut self, body: &str, findings: usize) -> Duration {
        let function = format!("(defun edit{} (count) {body})\n", self.version);
        self.replace(self.edited..self.edited + 1, &function, findings)
    }

    /// The same after a pause, as between the keys of a fast typist.
    pub fn type_in(&mut self) -> Duration {
        std::thread::sleep(Duration::from_millis(80));
        self.edit("(ok count)", 0)
    }

    fn replace(&mut self, lines: Range<usize>, text: &str, findings: usize) -> Duration {
        self.version += 1;
        let [start, end] = [lines.start, lines.end].map(|line| json!({"line": line, "character": 0}));
        let change = json!({"range": {"start": start, "end": end}, "text": text});
        let params =
            json!({"textDocument": {"uri": self.uri, "version": self.version}, "contentChanges": [change]});
        let (answer, time) = self.exchange(Notification::new("textDocument/didChange".into(), params).into());
        assert_eq!(answer["params"]["diagnostics"].as_array().map(Vec::len), Some(findings), "{answer}");
        time
    }

    /// Makes a slip in a long file. Gives the times until its error, and until the error with its fix.
    pub fn slip(&mut self) -> [Duration; 2] {
        let start = Instant::now();
        let first = self.edit("(ok cuont)", 1);
        Message::read(&mut self.output).unwrap();
        [first, start.elapsed()]
    }

    /// Gives the time of a hover on a macro call, by its line and column from 0.
    pub fn hover(&mut self, line: usize, character: usize) -> Duration {
        let params =
            json!({"textDocument": {"uri": self.uri}, "position": {"line": line, "character": character}});
        let (answer, time) = self.request("textDocument/hover", params);
        assert!(
            answer["result"]["contents"]["value"].as_str().is_some_and(|it| it.contains("One step")),
            "{answer}"
        );
        time
    }

    pub fn memory(&self) -> String {
        crate::memory(Some(self.child.id()), "VmRSS:")
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
