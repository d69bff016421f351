//! The experiment that proves a fix: a copy of the program with the edits made is expanded and checked.

use std::rc::Rc;

use super::symptom::{Symptom, Tally, tally};
use crate::analysis::Edit;
use crate::machine::{Context, Goal, Limits, Machine, Pause};
use crate::term::{SourceFile, SourceKind};
use crate::timeline::SLICE;

/// The fuel that a copy may spend beyond three times the original's, which may have failed early.
const SPARE_FUEL: u64 = 400_000;

pub(super) struct Trial {
    copy: Machine,
    fuel: u64,
}

pub(super) enum Progress {
    Running,
    /// The errors of the copy; `None` if it took too long to tell.
    Ended(Option<Tally>),
}

impl Trial {
    /// With `is_endless`, the original ran into its limits, and a copy that does so too must not take as long.
    pub(super) fn start(original: &Machine, edits: &[Edit], is_endless: bool) -> Option<Trial> {
        let context = original.context();
        let file = context.sources().file_of(edits.first()?.start)?;
        let text = edited(&file, edits)?;
        let project = Rc::new(context.project.with_text(&file, &text));
        let copy_of = |opened: &Rc<SourceFile>| match opened.path() {
            Some(path) => project.load_main(path).ok(),
            None if Rc::ptr_eq(opened, &file) => Some(project.add_text(file.name(), &text, SourceKind::User)),
            None => Some(project.add_text(opened.name(), opened.text(), SourceKind::User)),
        };
        let limits = if is_endless { lowered(context.limits) } else { context.limits };
        let goal = if context.dialect.expands_by_running() { context.goal } else { Goal::Expand };
        let mut copy = Context::new(context.dialect, project.clone(), goal, limits);
        if let Some(opened) = context.file() {
            copy = copy.with_file(Some(copy_of(&opened)?));
        }
        if let Some(expression) = &context.expression {
            copy.expression = Some(copy_of(expression)?);
        }
        copy.defines.clone_from(&context.defines);
        Some(Trial { copy: Machine::new(Rc::new(copy)), fuel: 3 * work_of(original) + SPARE_FUEL })
    }

    pub(super) fn advance(&mut self) -> Progress {
        let pause = self.copy.run(u64::MAX, SLICE);
        let copy = &self.copy;
        match pause {
            Pause::Halted => {
                Progress::Ended(Some(tally(Symptom::all(copy).iter().map(|it| it.signature(copy)))))
            }
            _ if copy.fuel_spent() > self.fuel => Progress::Ended(None),
            _ => Progress::Running,
        }
    }

    pub(super) fn fuel_spent(&self) -> u64 {
        self.copy.fuel_spent()
    }
}

/// About what expanding the program takes. A recording that also ran it may have spent far more.
pub(super) fn work_of(machine: &Machine) -> u64 {
    machine.fuel_spent().min(Limits::default().fuel)
}

fn lowered(limits: Limits) -> Limits {
    Limits {
        depth: limits.depth.min(1000),
        size: limits.size.min(500_000),
        kept: limits.kept.min(500_000),
        fuel: limits.fuel.min(1_000_000),
        ..limits
    }
}

fn edited(file: &SourceFile, edits: &[Edit]) -> Option<String> {
    let (mut text, mut done) = (String::new(), 0);
    for edit in edits {
        text.extend([file.text().get(done..file.offset(edit.start))?, &edit.text]);
        done = file.offset(edit.end);
    }
    Some(text + file.text().get(done..)?)
}
