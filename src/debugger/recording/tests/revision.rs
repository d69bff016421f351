//! A recording that goes on from an earlier one is the same as a fresh one.

use std::fs;

use tempfile::TempDir;

use crate::debugger::{Recording, Request};
use crate::syntax::show;
use crate::term::StepId;

const LFE: [&str; 2] = [
    "(defmodule a (export all))\n(include-file \"macros.lfe\")\n(defun main () (io:format \"~p~n\" (list (f150 1))))",
    "(defun f% (x) (list (LINE) (twice (let* ((y %)) (twice (+ x y))))))",
];
const SCHEME: [&str; 2] = [
    "(define-syntax twice (syntax-rules () ((_ e) (let ((t e)) (+ t t)))))\n(define total (list 0))",
    "(begin (set-car! total (+ (car total) (twice (twice %)))) (display total))",
];

struct Program {
    folder: TempDir,
    request: Request,
    lines: Vec<String>,
    recording: Option<Recording>,
}

impl Program {
    fn new(name: &str, [start, repeated]: [&str; 2]) -> Program {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("macros.lfe"), "(defmacro twice (e) `(* 2 ,e))").unwrap();
        let numbered = (0..400).map(|number| repeated.replace('%', &number.to_string()));
        let lines = start.lines().map(String::from).chain(numbered).collect();
        let request = Request::default().for_file(folder.path().join(name));
        let mut program = Program { folder, request, lines, recording: None };
        program.save();
        program
    }

    /// Gives the number of steps that were kept.
    fn save(&mut self) -> usize {
        fs::write(self.request.path().unwrap(), self.lines.join("\n")).unwrap();
        let [mut fresh, mut resumed] = [(); 2].map(|()| Recording::of_run(&self.request).unwrap());
        if let Some(earlier) = self.recording.take() {
            let revision = earlier.timeline.revision(&resumed.timeline);
            resumed.follow(earlier, revision);
        }
        let kept = resumed.timeline.steps().len();
        assert_eq!(everything(&mut resumed), everything(&mut fresh));
        self.recording = Some(resumed);
        kept
    }

    fn put(&mut self, index: usize, line: &str) -> usize {
        self.lines[index] = line.into();
        self.save()
    }
}

fn everything(recording: &mut Recording) -> Vec<String> {
    recording.search_all().unwrap();
    let mut facts: Vec<String> = recording.forms().iter().map(|form| form.text()).collect();
    facts.extend(recording.findings().iter().map(|it| format!("{} {:?}", it.message, it.place)));
    let notation = recording.timeline.context().dialect.notation();
    facts.extend(recording.timeline.steps().iter().map(|step| {
        let after = step.after.as_ref().map(|it| show(it, notation));
        format!(
            "{} {:?} {after:?} {:?}",
            step.tick,
            recording.range(step.place),
            step.parent.map(StepId::index)
        )
    }));
    let (timeline, end) = (&mut recording.timeline, 20);
    for tick in (0..=end).map(|part| timeline.last_tick() * part / end).collect::<Vec<_>>() {
        let replayed = timeline.machine_at(tick);
        facts.push(format!("{} {} {}", replayed.tick(), replayed.printed(), replayed.stack.len()));
    }
    facts.push(timeline.log().output.clone());
    facts
}

#[test]
fn the_steps_before_an_edit_are_kept() {
    let mut program = Program::new("a.lfe", LFE);
    let late = program.put(390, "(defun late () (twice missing))");
    let early = program.put(200, "\n\n(defmacro twice (e) `(list ,e ,e))");
    assert!(0 < early && early < late, "{early} {late}");
    assert!(program.put(370, "(defun unclosed (") > 0);
    assert!(program.put(370, "(defmacro again () '(again)) (again)") > 0);
    assert!(program.put(370, "") > 0);
    assert_eq!(program.put(0, "(defmodule b (export all))"), 0);
}

#[test]
fn what_a_program_has_done_after_the_edit_is_undone() {
    let mut program = Program::new("a.scm", SCHEME);
    for (index, line) in
        [(380, "(set-car! total 0)"), (320, "#!fold-case"), (360, "(DISPLAY (car 1))"), (360, "")]
    {
        assert!(program.put(index, line) > 0, "{line}");
    }
}

#[test]
fn nothing_is_kept_if_anything_else_may_have_changed() {
    let mut program = Program::new("a.lfe", LFE);
    assert_eq!(program.save(), 0);
    fs::write(program.folder.path().join("macros.lfe"), "(defmacro twice (e) `(* 3 ,e))").unwrap();
    assert_eq!(program.put(390, ""), 0);
    program.put(5, "(include-file \"later.lfe\")");
    assert!(program.put(391, "") > 0);
    fs::write(program.folder.path().join("later.lfe"), "(defun later () 1)").unwrap();
    assert_eq!(program.put(392, ""), 0);
    assert_eq!(program.put(393, &";".repeat(100_000)), 0);
    program.request.limits.depth += 1;
    assert_eq!(program.put(394, ""), 0);
}

#[test]
fn nothing_is_kept_if_a_macro_has_read_the_file() {
    let mut program = Program::new("a.lfe", LFE);
    let path = program.request.path().unwrap().display().to_string();
    program.put(
        5,
        &format!("(defmacro bytes () (size (element 2 (file:read_file {path:?})))) (defun n () (bytes))"),
    );
    assert_eq!(program.put(390, ""), 0);
}
