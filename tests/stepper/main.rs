//! Drives the real binary in a pseudo-terminal.
#![cfg(target_os = "linux")]

mod walkthroughs;

use std::fs;
use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::path::PathBuf;
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_macrowalk");

/// Only keeps a broken stepper from hanging the suite.
const PATIENCE: Duration = Duration::from_secs(60);

const PROGRAM: &str = "\
(defmacro twice (x) `(+ ,x ,x))
(defun f (n)
  (twice n))
(defun g (n) (twice (* n 3)))
(defun main () (io:format \"got ~p~n\" (list (f 21))))
";

/// A folder with `a.lfe` in it. It is also the home and the configuration folder.
fn folder(program: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a.lfe"), program).unwrap();
    folder
}

struct Terminal {
    folder: TempDir,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    chunks: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    /// Everything that the program has sent.
    bytes: Vec<u8>,
    first_modes: String,
}

fn cells(count: u16) -> NonZeroU16 {
    NonZeroU16::new(count).unwrap()
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { cols, rows, ..PtySize::default() }
}

impl Terminal {
    fn open(program: &str) -> Terminal {
        Terminal::start(folder(program), &[BINARY, "a.lfe"], &[])
    }

    fn start(folder: TempDir, words: &[&str], variables: &[(&str, &str)]) -> Terminal {
        Terminal::sized((80, 24), folder, words, variables)
    }

    fn sized(
        (columns, rows): (u16, u16),
        folder: TempDir,
        words: &[&str],
        variables: &[(&str, &str)],
    ) -> Terminal {
        let pty = native_pty_system().openpty(size(columns, rows)).unwrap();
        let mut command = CommandBuilder::from_argv(words.iter().map(Into::into).collect());
        command.cwd(folder.path());
        command.env("XDG_CONFIG_HOME", folder.path());
        command.env("TERM", "xterm-256color");
        ["NO_COLOR", "COLORTERM", "VISUAL", "EDITOR", "ENV"].iter().for_each(|name| command.env_remove(name));
        variables.iter().for_each(|(name, value)| command.env(name, value));
        let first_modes = modes(&*pty.master);
        let child = pty.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, chunks)) = (pty.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut chunk = [0; 8192];
            while let Ok(length @ 1..) = reader.read(&mut chunk) {
                let _ = sender.send(chunk[..length].to_vec());
            }
        });
        let (keyboard, parser) =
            (pty.master.take_writer().unwrap(), vt100::Parser::new(cells(rows), cells(columns), 0));
        Terminal {
            folder,
            master: pty.master,
            keyboard,
            child,
            chunks,
            parser,
            bytes: Vec::new(),
            first_modes,
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn send(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    fn until(&mut self, what: &str, holds: impl Fn(&Terminal) -> bool) -> &mut Terminal {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            let chunk = self.chunks.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let chunk =
                chunk.unwrap_or_else(|_| panic!("never saw {what} in\n{}", self.parser.screen().contents()));
            self.parser.process(&chunk);
            self.bytes.extend(chunk);
        }
        self
    }

    fn text(&self) -> String {
        self.parser.screen().contents()
    }

    fn sees(&mut self, text: &str) -> &mut Terminal {
        self.until(text, |terminal| terminal.text().contains(text))
    }

    fn has_sent(&self, text: &str) -> bool {
        String::from_utf8_lossy(&self.bytes).contains(text)
    }

    /// Sends a signal to the process in the foreground.
    fn signal(&self, name: &str) {
        let script = format!("kill -{name} {}", self.master.process_group_leader().unwrap());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }

    /// Waits for the end, and says whether it was a success.
    fn ends_restored(&mut self) -> bool {
        self.until("the main screen", |it| {
            !it.parser.screen().alternate_screen() && !it.parser.screen().hide_cursor()
        });
        let status = self.child.wait().unwrap();
        assert_eq!(self.parser.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert_eq!(modes(&*self.master), self.first_modes);
        status.success()
    }

    fn background(&self) -> vt100::Color {
        self.parser.screen().cell(10, 20).unwrap().bgcolor()
    }
}

fn modes(master: &dyn MasterPty) -> String {
    format!("{:?}", master.get_termios().unwrap().local_flags)
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
        }
    }
}

#[test]
fn steps_from_the_first_expansion_to_the_output_and_quits() {
    let mut terminal = Terminal::open(PROGRAM);
    terminal.sees("step 0/").sees("Environment").sees("$ENV");
    terminal.send("\x1b[C").sees("step 1/").sees("(+ n n)");
    terminal.send("G").sees("got 42").send("g").sees("step 0/");
    assert!(terminal.send("q").ends_restored());
}

#[test]
fn opens_at_a_line() {
    Terminal::start(folder(PROGRAM), &[BINARY, "a.lfe:4"], &[]).sees("step 2/").sees("(+ (* n 3) (* n 3))");
}

#[test]
fn takes_the_program_from_a_pipe_and_keys_from_the_terminal() {
    let mut terminal = Terminal::start(folder(PROGRAM), &["sh", "-c", "cat a.lfe | \"$0\" -", BINARY], &[]);
    terminal.sees("step 0/").send("l").sees("(+ n n)");
}

#[test]
fn alone_it_offers_the_samples() {
    let mut terminal = Terminal::start(folder(""), &[BINARY], &[]);
    terminal.sees("Samples").sees("capture.lfe").send("j\r").sees("patterns.lfe · LFE").sees("step 0/");
}

#[test]
fn reloads_on_a_rename_and_keeps_the_last_good_recording() {
    let mut terminal = Terminal::open(PROGRAM);
    terminal.sees("step 0/").send("ll").sees("step 2/");
    fs::write(terminal.path("new"), PROGRAM.replace("(+ ,x ,x)", "(bsl ,x 1)")).unwrap();
    fs::rename(terminal.path("new"), terminal.path("a.lfe")).unwrap();
    terminal.sees("(bsl (* n 3) 1)").sees("step 2/").sees("2 forms changed").sees("~ 4");
    fs::write(terminal.path("a.lfe"), "(defmacro twice (x)").unwrap();
    terminal.sees("not reloaded: a.lfe:1:1").sees("(bsl (* n 3) 1)");
    fs::write(terminal.path("a.lfe"), PROGRAM).unwrap();
    terminal
        .sees("(+ (* n 3) (* n 3))")
        .until("no error", |it| !it.parser.screen().contents().contains("not reloaded"));
}

#[test]
fn reloads_when_an_included_file_changes() {
    let folder = folder("(include-file \"inner/m.lfe\")\n(defun f () (m))");
    fs::create_dir(folder.path().join("inner")).unwrap();
    fs::write(folder.path().join("inner/m.lfe"), "(defmacro m () (+ 1000 1))").unwrap();
    let mut terminal = Terminal::start(folder, &[BINARY, "a.lfe:2"], &[]);
    terminal.sees("m expands to 1001");
    fs::write(terminal.path("inner/m.lfe"), "(defmacro m () (+ 1000 2))").unwrap();
    terminal.sees("1002");
}

#[test]
fn reloads_when_a_missing_include_appears_in_a_new_folder() {
    let mut terminal = Terminal::open("(include-file \"inner/m.lfe\")\n(defun f () (m))");
    terminal.sees("1 error");
    fs::create_dir(terminal.path("inner")).unwrap();
    terminal.sees("reloaded");
    fs::write(terminal.path("inner/m.lfe"), "(defmacro m () (+ 1000 1))").unwrap();
    terminal.sees("1 error gone: cannot find inner/m.lfe");
    terminal.send("G").sees("m expands to 1001");
}

#[test]
fn a_program_from_a_named_pipe_outlasts_a_reload() {
    let script = "mkfifo pipe; cat a.lfe > pipe & exec \"$0\" pipe";
    let mut terminal = Terminal::start(folder(PROGRAM), &["sh", "-c", script, BINARY], &[]);
    terminal.sees("step 0/").send("r").sees("no expansion changed").send("l").sees("(+ n n)");
}

#[test]
fn the_editor_opens_at_the_call_and_its_change_is_taken_in() {
    let folder = folder(PROGRAM);
    fs::write(folder.path().join("edit"), "echo \"$1\" > asked; sed -i 's/(+ ,x/(- ,x/' \"$2\"").unwrap();
    let mut terminal = Terminal::start(folder, &[BINARY, "a.lfe"], &[("EDITOR", "sh edit")]);
    terminal.sees("step 0/").send("le").sees("(- n n)");
    assert_eq!(fs::read_to_string(terminal.path("asked")).unwrap(), "+3\n");
    assert!(terminal.send("q").ends_restored());
}

#[test]
fn the_editor_is_a_shell_command_and_the_files_name_is_only_data() {
    let (folder, name) = (TempDir::new().unwrap(), "a $(touch run); 'b'.lfe");
    fs::write(folder.path().join(name), PROGRAM).unwrap();
    fs::write(folder.path().join("my editor"), "printf '%s|' \"$WHO\" \"$@\" > asked").unwrap();
    let editor = ("EDITOR", "WHO=me sh \"$PWD/my editor\" 'two words'");
    let mut terminal = Terminal::start(folder, &[BINARY, name], &[editor]);
    terminal.sees("step 0/").send("e").until("the editor's turn", |it| it.has_sent("\x1b[?1049l"));
    assert!(terminal.sees("step 0/").send("q").ends_restored());
    let asked = fs::read_to_string(terminal.path("asked")).unwrap();
    assert!(asked.starts_with("me|two words|+3|/") && asked.ends_with(&format!("/{name}|")), "{asked}");
    assert!(!terminal.path("run").exists());
}

#[test]
fn a_dumb_terminal_is_told_of_trace_and_is_sent_no_escape_sequence() {
    let mut terminal = Terminal::start(folder(PROGRAM), &[BINARY, "a.lfe"], &[("TERM", "dumb")]);
    assert_eq!(terminal.sees("needs a terminal").sees("trace FILE").child.wait().unwrap().exit_code(), 2);
    assert!(!terminal.has_sent("\x1b"));
}

#[test]
fn signals_leave_the_terminal_as_it_was() {
    for signal in ["TERM", "HUP", "INT"] {
        let mut terminal = Terminal::open(PROGRAM);
        terminal.sees("q quit").signal(signal);
        assert!(!terminal.ends_restored());
    }
}

#[test]
fn suspends_to_the_shell_and_resumes() {
    let mut terminal = Terminal::start(folder(PROGRAM), &["sh", "-i"], &[("M", BINARY)]);
    terminal.send("\"$M\" a.lfe\r").sees("step 0/").send("l").sees("step 1/").send("\x1a").sees("Stopped");
    assert!(!terminal.parser.screen().alternate_screen());
    terminal.send("fg\r").sees("step 1/").send("l").sees("step 2/");
    terminal.send("q").until("the shell", |it| !it.parser.screen().alternate_screen());
}

#[test]
fn a_stop_from_outside_gives_the_terminal_back() {
    let mut terminal = Terminal::start(folder(PROGRAM), &["sh", "-i"], &[("M", BINARY)]);
    terminal.send("\"$M\" a.lfe\r").sees("step 0/").signal("TSTP");
    assert!(!terminal.sees("Stopped").parser.screen().alternate_screen());
    terminal.send("fg\r").sees("step 0/").send("l").sees("step 1/");
}

#[test]
fn stops_and_resumes_along_with_its_editor() {
    let folder = folder(PROGRAM);
    fs::write(folder.path().join("edit"), "kill -TSTP 0").unwrap();
    let mut terminal = Terminal::start(folder, &["sh", "-i"], &[("M", BINARY), ("EDITOR", "sh edit")]);
    terminal.send("\"$M\" a.lfe\r").sees("step 0/").send("e").sees("Stopped");
    terminal.send("fg\r").sees("step 0/").send("l").sees("step 1/");
}

#[test]
fn with_no_shell_to_suspend_to_it_goes_on() {
    Terminal::open(PROGRAM).sees("step 0/").send("\x1al").sees("step 1/");
}

#[test]
fn an_endless_run_answers_keys_and_stops_on_escape() {
    let mut terminal = Terminal::open("(defun spin (n) (spin (+ n 1)))\n(defun main () (spin 0))");
    terminal.sees("step 0/").send("G").sees("running…").send("?").sees("Stepping");
    terminal.send("?").sees("$ENV").send("\x1b").sees("stopped").sees("evaluation");
    assert!(terminal.send("G").sees("running…").send("\x03").ends_restored());
}

#[test]
fn a_long_library_call_stops_on_escape_and_on_an_interrupt() {
    let mut terminal =
        Terminal::open("(defun main () (re:run (binary:copy #\"a\" 3000000) \"a*b|a\" '(global)))");
    terminal.sees("step 0/").send("G").sees("running…").send("\x1b").sees("stopped");
    assert!(terminal.send("G").sees("running…").send("\x03").ends_restored());
}

#[test]
fn copies_through_the_terminal() {
    let mut terminal = Terminal::open(PROGRAM);
    // The text is `(+ n n)`.
    terminal
        .sees("step 0/")
        .send("ly")
        .sees("sent 1 line to the terminal")
        .until("OSC 52", |it| it.has_sent("\x1b]52;c;KCsgbiBuKQ=="));
}

#[test]
fn follows_resizes_and_clicks() {
    let mut terminal = Terminal::open(PROGRAM);
    terminal.sees("step 0/").send("\x1b[<0;79;22M\x1b[<0;79;22m").sees("got 42");
    for (columns, rows, text) in [(30, 8, "too small"), (200, 50, "Stack")] {
        terminal.parser.screen_mut().set_size(cells(rows), cells(columns));
        terminal.master.resize(size(columns, rows)).unwrap();
        terminal.sees(text);
    }
}

#[test]
fn escape_sequences_in_source_and_output_stay_inert() {
    let mut terminal = Terminal::open("; \x1b]0;title\x07\n(defun main () (io:format \"\\e]0;title\\x7;\"))");
    terminal.sees("; ␛]0;title").send("G").sees("Output").sees("│ ␛]0;title");
    assert!(!terminal.has_sent("\x1b]0;"));
}

#[test]
fn no_color_wins_over_a_theme() {
    let mut terminal =
        Terminal::start(folder(PROGRAM), &[BINARY, "--theme", "light", "a.lfe"], &[("NO_COLOR", "1")]);
    terminal.sees("step 0/").send("l").sees("step 1/");
    assert!(!terminal.has_sent("38;") && !terminal.has_sent("48;"));
}

#[test]
fn reads_the_users_theme_and_keys() {
    let folder = folder(PROGRAM);
    fs::create_dir_all(folder.path().join("macrowalk/themes")).unwrap();
    fs::write(folder.path().join("macrowalk/config.toml"), "theme = \"own\"\n[keys]\nnext = \"s\"").unwrap();
    fs::write(
        folder.path().join("macrowalk/themes/own.toml"),
        "inherits = \"dark\"\n[palette]\npage = \"17\"",
    )
    .unwrap();
    let mut terminal = Terminal::start(folder, &[BINARY, "a.lfe"], &[]);
    terminal.sees("step 0/").send("s").sees("step 1/");
    assert_eq!(terminal.background(), vt100::Color::Idx(17));
    terminal.send(":theme ansi\r").until("another theme", |it| it.background() == vt100::Color::Default);
}

#[test]
fn a_mistake_in_the_configuration_has_its_line_and_the_defaults_apply() {
    let folder = folder(PROGRAM);
    fs::create_dir(folder.path().join("macrowalk")).unwrap();
    fs::write(folder.path().join("macrowalk/config.toml"), "[keys]\nnext = \"s\"\nnxet = \"t\"").unwrap();
    Terminal::start(folder, &[BINARY, "a.lfe"], &[]).sees("config.toml:3:").send("l").sees("step 1/");
}

#[test]
fn an_unknown_theme_is_wrong_usage() {
    let mut terminal = Terminal::start(folder(PROGRAM), &[BINARY, "--theme", "plaid", "a.lfe"], &[]);
    assert_eq!(terminal.sees("there is no theme `plaid`").child.wait().unwrap().exit_code(), 2);
}

#[test]
fn escape_sequences_in_the_names_of_themes_stay_inert() {
    let folder = folder(PROGRAM);
    fs::create_dir_all(folder.path().join("macrowalk/themes")).unwrap();
    fs::write(folder.path().join("macrowalk/themes/\x1b]0;title\x07.toml"), "").unwrap();
    Terminal::start(folder, &[BINARY, "--theme", "plaid", "a.lfe"], &[]).sees("␛]0;title");
}
