//! The debugger, driven as a front end drives it.

mod dialects;
mod moving;
mod properties;
mod showing;

use crate::debugger::{Direction, Motion, Request, SAMPLES, Session};

const NEXT: Motion = Motion::Over(Direction::Forward);
const BACK: Motion = Motion::Over(Direction::Backward);
const INTO: Motion = Motion::Into(Direction::Forward);
const OUT: Motion = Motion::Out(Direction::Forward);
const CONTINUE: Motion = Motion::Continue(Direction::Forward);
const REVERSE: Motion = Motion::Continue(Direction::Backward);

fn open_as(name: &str, text: &str) -> Session {
    let mut session = Session::open(&Request::default().for_text(name, text)).unwrap();
    session.settle();
    session
}

fn open(text: &str) -> Session {
    open_as("test.lfe", text)
}

impl Session {
    /// Moves, and gives the summary of the step reached.
    fn after(&mut self, motion: Motion) -> String {
        self.go(motion);
        while self.is_moving() {
            self.work();
        }
        self.moment().summary.clone()
    }

    /// The form on screen.
    fn code(&mut self) -> String {
        let moment = self.moment();
        moment.code.as_ref().map(|view| view.form.text()).unwrap_or_default()
    }

    /// `name=value` for each variable, with a star on those that changed.
    fn variables(&mut self) -> String {
        let moment = self.moment();
        let star = |changed| if changed { "*" } else { "" };
        let all = moment
            .variables
            .iter()
            .map(|it| format!("{}{}={}", star(it.is_changed), it.name.text(), it.value.text()));
        all.collect::<Vec<_>>().join(" ")
    }

    fn answer(&mut self, expression: &str) -> Result<String, String> {
        let answer = self.evaluate(expression, 0)?.finish_briefly()?;
        Ok(answer.value.text())
    }
}

#[test]
fn every_sample_is_built_in_and_says_what_it_teaches() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples")).unwrap();
    // A folder is a project, which only works from the disk.
    let files = folder.map(|entry| entry.unwrap()).filter(|entry| entry.path().is_file());
    let mut files: Vec<String> = files.map(|entry| entry.file_name().into_string().unwrap()).collect();
    let mut names: Vec<&str> = SAMPLES.iter().map(|sample| sample.name).collect();
    files.sort();
    names.sort_unstable();
    assert_eq!(names, files);
    assert!(SAMPLES.iter().all(|sample| sample.text.starts_with(";; ") && sample.lesson().len() > 20));
}
