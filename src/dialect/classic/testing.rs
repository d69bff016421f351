//! Runs a program for a test, and tells what happened as text.

use std::rc::Rc;

use crate::machine::{Context, Dialect, Goal, Limits, Log, Machine, Pause, RootKind, Step};
use crate::project::Project;
use crate::syntax::{show, write};
use crate::term::{SourceKind, Term};

pub(crate) struct Finished(pub(crate) Machine);

pub(crate) fn finish(dialect: &'static dyn Dialect, goal: Goal, limits: Limits, text: &str) -> Finished {
    let project = Rc::new(Project::new(None, Vec::new(), limits.file_size));
    let mut context = Context::new(dialect, project.clone(), goal, limits);
    context = context.with_file(Some(project.add_text("test", text, SourceKind::User)));
    let mut machine = Machine::new(Rc::new(context));
    assert_eq!(machine.run(u64::MAX, 100_000_000), Pause::Halted);
    Finished(machine)
}

impl Finished {
    pub(crate) fn log(&self) -> &Log {
        self.0.log().expect("the first machine records")
    }

    /// The output, then a line for each failure and warning.
    pub(crate) fn outcome(&self) -> String {
        let failures = self.log().failures.iter().map(|failure| match failure.fault.message() {
            Some(message) => message.to_owned(),
            None => format!("{:?}", failure.fault.cause()),
        });
        let warnings = self.log().warnings.iter().map(|warning| warning.code.to_owned());
        let lines = self.log().output.lines().map(str::to_owned).chain(failures).chain(warnings);
        lines.collect::<Vec<_>>().join("\n")
    }

    pub(crate) fn program(&self) -> Vec<String> {
        self.log().program.iter().map(|form| write(form, self.0.dialect().notation())).collect()
    }

    /// Each step as `before => after`.
    pub(crate) fn steps(&self) -> Vec<String> {
        let text = |term: &Term| show(term, self.0.dialect().notation());
        let line = |step: &Step| Some(format!("{} => {}", text(&step.before), text(step.after.as_ref()?)));
        self.log().steps.iter().filter_map(line).collect()
    }

    /// Each top-level form with its root's steps applied at their paths.
    pub(crate) fn replayed(&self) -> Vec<String> {
        let log = self.log();
        let mut forms: Vec<Term> = log.roots.iter().map(|root| root.form.clone()).collect();
        let mut paths: Vec<Vec<usize>> = Vec::new();
        for step in &log.steps {
            let mut path = step.parent.map_or_else(Vec::new, |parent| paths[parent.index()].clone());
            path.extend(step.path.to_vec());
            let form = &mut forms[step.root.index()];
            *form = replaced(form, &path, step);
            paths.push(path);
        }
        let top_level = forms.iter().zip(&log.roots).filter(|(_, root)| root.kind == RootKind::TopLevel);
        top_level.map(|(form, _)| write(form, self.0.dialect().notation())).collect()
    }
}

fn replaced(form: &Term, path: &[usize], step: &Step) -> Term {
    let Some((index, inner)) = path.split_first() else {
        assert_eq!(*form, step.before);
        return step.after.clone().expect("the step succeeded");
    };
    form.with_parts([(*index, replaced(form.part(*index).expect("the path exists"), inner, step))])
}
