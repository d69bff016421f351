//! Takes the forms of a file one at a time. A failure ends its form, not the file.

use std::rc::Rc;

use super::{At, Fault, Flow, Machine, Pause, RootKind, Routine};
use crate::term::{Origin, SourceFile, Term, meter};

/// What a stretch of reading costs at least, in the meter's units, so that a slice ends inside a huge form.
const READING: usize = 100_000;

/// Expands one top-level form, and evaluates it too in a dialect that alternates.
pub(crate) type Handler = fn(&mut Machine, Term, At) -> Flow;

#[derive(Clone)]
struct Forms {
    file: Rc<SourceFile>,
    next: usize,
    handler: Handler,
}

impl Machine {
    /// Hands each form of `file` to `handler`, reading as it goes. A fault is logged as a failure;
    /// `has_failed` tells. The machine's next value is that of the last form.
    pub(crate) fn each_form(&mut self, file: &Rc<SourceFile>, handler: Handler) -> Flow {
        self.push(Box::new(Forms { file: file.clone(), next: 0, handler }));
        Flow::Return(Term::Void)
    }

    /// `each_form` over the context's file and then its expression. With an expression, the file is
    /// only there for its definitions, and is muted unless the context says otherwise.
    pub(crate) fn each_program_form(&mut self, handler: Handler) -> Flow {
        match (self.context.file(), self.context.expression.clone()) {
            (Some(only), None) | (None, Some(only)) => self.each_form(&only, handler),
            (Some(file), Some(expression)) => {
                self.then(move |machine, _| machine.each_form(&expression, handler));
                match self.context.records_file {
                    true => self.each_form(&file, handler),
                    false => self.muted(|machine| machine.each_form(&file, handler)),
                }
            }
            (None, None) => Flow::Return(Term::Void),
        }
    }

    /// Runs a machine at tick 0 through its dialect's start-up, in which nothing is a step.
    pub(crate) fn run_until_first_form(&mut self) {
        while !self.expansion.has_roots() && self.run(1, 0) == Pause::OutOfFuel {}
    }

    /// Ends the run where it stands, with a failure.
    pub(crate) fn abandon(&mut self, fault: Fault) {
        // Unwinding ends the macros that are running, so that their steps can be shown. It is
        // muted because no replay will do the same.
        (self.flow, self.muted) = (Flow::Raise(fault), true);
        let failures = self.log().map_or(0, |log| log.failures.len());
        while self.log().is_some_and(|log| log.failures.len() == failures)
            && self.run(u64::MAX, 0) != Pause::Halted
        {}
        self.flow = Flow::Halt(Term::Void);
    }

    /// Whether a form is part of the context's expression, whose value `run` prints.
    pub(crate) fn is_from_expression(&self, form: &Term) -> bool {
        self.context
            .expression
            .as_ref()
            .zip(form.origin().pos())
            .is_some_and(|(file, pos)| file.contains(pos))
    }
}

impl Routine for Forms {
    fn resume(mut self: Box<Self>, machine: &mut Machine, last: Term) -> Flow {
        if !machine.context.read_towards(&self.file, self.next) {
            meter::charge(READING);
            machine.push(self);
            return Flow::Return(last);
        }
        let (form, handler) = (machine.context.form(&self.file, self.next), self.handler);
        self.next += 1;
        let scope = machine.scope.clone();
        match form {
            Ok(None) => Flow::Return(last),
            Ok(Some(form)) => {
                machine.push(self);
                let at = machine.root(&form, RootKind::TopLevel, &scope);
                handler(machine, form, at)
            }
            Err(fault) => {
                machine.push(self);
                let unread = atom!("…").with_origin(fault.place().map_or(Origin::FRESH, Origin::source));
                let at = machine.root(&unread, RootKind::TopLevel, &scope);
                machine.error_step(machine.dialect().unreadable(fault), unread, scope, at)
            }
        }
    }

    fn unwind(self: Box<Self>, machine: &mut Machine, fault: Fault) -> Flow {
        machine.fail(fault);
        self.resume(machine, Term::Void)
    }
}
