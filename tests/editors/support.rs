//! A folder of files, and a server in it that is spoken to over pipes.

use std::collections::VecDeque;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

/// Only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Server {
    root: PathBuf,
    child: Child,
    incoming: Receiver<Value>,
    /// What has come and has not been asked for yet.
    pub unread: VecDeque<Value>,
    last_id: u64,
    _folder: TempDir,
}

pub fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// Panics on anything that is not a message.
fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok().filter(|count| *count > 0)?;
    output.read_line(&mut header).unwrap();
    let length = header.strip_prefix("Content-Length: ").unwrap().strip_suffix("\r\n\r\n").unwrap();
    Some(serde_json::from_reader(output.take(length.parse().unwrap())).unwrap())
}

impl Server {
    pub fn start(command: &str, files: &[(&str, &str)]) -> Server {
        let folder = folder(files);
        let root = folder.path().canonicalize().unwrap();
        let mut server = Command::new(env!("CARGO_BIN_EXE_macrowalk"));
        server
            .arg(command)
            .current_dir(&root)
            .env("PATH", "")
            .env("MACROWALK_OTP", "none")
            .env_remove("ERL_LIBS");
        let mut child = server.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, incoming)) = (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).all(|it| sender.send(it).is_ok())
        });
        Server { root, child, incoming, unread: VecDeque::new(), last_id: 0, _folder: folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    pub fn send_raw(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    pub fn send(&mut self, message: Value) {
        let text = message.to_string();
        self.send_raw(&format!("Content-Length: {}\r\n\r\n{text}", text.len()));
    }

    /// Takes the first message that is wanted, and leaves the others unread.
    #[track_caller]
    pub fn take(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(index).unwrap();
            }
            let Ok(message) = self.incoming.recv_timeout(PATIENCE) else {
                panic!("it is not among {:#?}", self.unread)
            };
            self.unread.push_back(message);
        }
    }

    pub fn hang_up(&mut self) {
        self.child.stdin = None;
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        let end = std::iter::repeat_with(|| self.incoming.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(end, Some(RecvTimeoutError::Disconnected));
        self.child.wait().unwrap().code()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// One field of each object in a list, as text.
pub fn each(list: &Value, pointer: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    list.as_array().unwrap().iter().map(|item| text(item.pointer(pointer).unwrap_or(&Value::Null))).collect()
}
