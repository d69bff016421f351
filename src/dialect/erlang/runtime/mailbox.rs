//! Messages, and waiting for one.

use rpds::RedBlackTreeMap;
use smallvec::smallvec;

use super::scheduler::{announce, deadlock, give_way, mark_place, suspend};
use super::timers::{Alarm, microseconds};
use super::{Pid, Place, Runtime, check_count, current, current_mut, registry, runtime, runtime_mut};
use crate::dialect::erlang::values::errors::badarg;
use crate::machine::{Builtin, Code, Env, Fault, Flow, Machine, Outcome, Routine};
use crate::term::{Term, meter};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::effect("!", 2, "Sends a message to a process or a registered name.", send),
    Builtin::effect("send", 2, "The same as `!`.", send),
    Builtin::effect("send", 3, "Sends a message and gives `ok`.", |m, a| send(m, a).map(|_| atom!("ok"))),
    Builtin::control("yield", 0, "Lets the other processes run.", |m, _| {
        Ok(give_way(m, Flow::Return(Term::truth(true))))
    }),
];

pub(crate) static TIMER: &[Builtin] =
    &[Builtin::control("sleep", 1, "Waits some milliseconds on the virtual clock.", |m, a| {
        wait(m, None, &a[0])
    })];

pub(crate) static SYSTEM: &[Builtin] = &[Builtin::effect(
    "await_reply",
    0,
    "Has the next `receive` pass over the messages that are here, as they are older than its reference.",
    |m, _| {
        let mailbox = &mut current_mut(m).mailbox;
        mailbox.passed_over = mailbox.arrived;
        Ok(atom!("ok"))
    },
)];

/// Messages by their number of arrival, so that a search can go on where it left off.
#[derive(Clone, Default)]
pub(super) struct Mailbox {
    messages: RedBlackTreeMap<u64, Term>,
    arrived: u64,
    /// The next `receive` starts at this number.
    passed_over: u64,
}

impl Mailbox {
    pub(super) fn len(&self) -> usize {
        self.messages.size()
    }

    pub(super) fn messages(&self) -> impl Iterator<Item = &Term> {
        self.messages.values()
    }

    /// Takes out the first message that passes a test.
    pub(super) fn remove(&mut self, test: impl Fn(&Term) -> bool) {
        let found = self.since(0).find(|(_, message)| test(message)).map(|(number, _)| number);
        if let Some(number) = found {
            self.messages.remove_mut(&number);
        }
    }

    fn since(&self, first: u64) -> impl Iterator<Item = (u64, &Term)> {
        self.messages.range(first..).map(|(number, message)| {
            meter::charge(8);
            (*number, message)
        })
    }
}

impl Runtime {
    /// A message to a process that has ended is dropped.
    pub(super) fn deliver(&mut self, pid: Pid, message: Term) {
        let Some(process) = self.processes.get_mut(&pid) else { return };
        meter::charge_bytes(96);
        process.mailbox.messages.insert_mut(process.mailbox.arrived, message);
        process.mailbox.arrived += 1;
        self.wake(pid);
    }
}

fn send(machine: &mut Machine, args: &[Term]) -> Outcome {
    let runtime = runtime_mut(machine);
    let pid = match &args[0] {
        Term::Reference(alias) => runtime.owner_of_alias(*alias),
        Term::Symbol(name, _) => Some(
            runtime
                .whereis(*name)
                .ok_or_else(|| badarg().saying(format!("badarg: no process is registered as `{name}`")))?,
        ),
        other => registry::locate(runtime, other)?,
    };
    if let Some(pid) = pid {
        runtime.deliver(pid, args[1].clone());
        check_count(runtime.processes.get(&pid).map_or(0, |it| it.mailbox.len()), "messages in a mailbox")?;
    }
    Ok(args[1].clone())
}

/// Evaluates a `receive` node: its clauses are the node's, and its later code is what follows `after`.
pub(crate) fn receive(machine: &mut Machine, code: &Code, env: &Env, timeout: &Term) -> Outcome<Flow> {
    wait(machine, Some((code.clone(), env.clone())), timeout)
}

fn wait(machine: &mut Machine, receive: Option<Place>, timeout: &Term) -> Outcome<Flow> {
    let delay = (!timeout.is("infinity")).then(|| {
        microseconds(timeout).ok_or_else(|| {
            Fault::error(atom!("timeout_value"))
                .saying("timeout_value: a time-out is a whole number of milliseconds, or 'infinity")
        })
    });
    let seen = current(machine).mailbox.passed_over;
    if seen > 0 {
        current_mut(machine).mailbox.passed_over = 0;
    }
    Wait { receive, seen, delay: delay.transpose()?, timer: None }.go_on(machine)
}

/// A `receive`, or a sleep if there is none.
#[derive(Clone)]
struct Wait {
    receive: Option<Place>,
    /// The messages before this number do not match.
    seen: u64,
    delay: Option<u64>,
    /// Started when the process first has to wait.
    timer: Option<u64>,
}

impl Wait {
    fn go_on(mut self, machine: &mut Machine) -> Outcome<Flow> {
        if let Some(flow) = self.take_message(machine)? {
            self.cancel_timer(machine);
            return Ok(flow);
        }
        match self.receive.clone().filter(|(code, _)| !code.site.quiet) {
            None => mark_place(machine),
            place => current_mut(machine).place = place,
        }
        if self.delay == Some(0) || self.timer.is_some_and(|timer| !runtime(machine).timers.is_set(timer)) {
            return Ok(self.time_out(machine));
        }
        if let (Some(delay), None) = (self.delay, self.timer) {
            let pid = machine.thread;
            self.timer = Some(runtime_mut(machine).set_timer(delay, |_| Alarm::Wake(pid)));
        }
        let is_sleep = self.listening().is_none();
        machine.push(Box::new(self));
        if !machine.can_switch() {
            return wait_alone(machine, is_sleep);
        }
        machine.then(|machine, _| suspend(machine, false));
        announce(machine, if is_sleep { "sleeps" } else { "waits for a message" }, None);
        Ok(Flow::Return(Term::Void))
    }

    /// The `receive`, if it has a clause.
    fn listening(&self) -> Option<&Place> {
        self.receive.as_ref().filter(|(code, _)| code.clauses().iter().any(|it| !it.list.is_empty()))
    }

    fn take_message(&mut self, machine: &mut Machine) -> Outcome<Option<Flow>> {
        let mailbox = &current(machine).mailbox;
        let unseen = std::mem::replace(&mut self.seen, mailbox.arrived);
        let Some((code, env)) = self.listening() else { return Ok(None) };
        let clauses = &code.clauses()[0];
        let found = mailbox.since(unseen).find_map(|(number, message)| {
            let chosen = clauses.select(machine, &mut smallvec![message.clone()], env, None).transpose()?;
            Some(chosen.map(|_| (number, message.clone())))
        });
        let Some((number, message)) = found.transpose()? else { return Ok(None) };
        current_mut(machine).mailbox.messages.remove_mut(&number);
        Ok(Some(machine.choose(code, clauses, smallvec![message], env)))
    }

    fn time_out(self, machine: &mut Machine) -> Flow {
        let Some((code, env)) = self.receive else {
            let woken = Flow::Return(atom!("ok"));
            return if self.delay == Some(0) { give_way(machine, woken) } else { woken };
        };
        if !code.site.quiet {
            announce(machine, "times out", None);
        }
        code.later().first().map_or(Flow::Return(Term::NIL), |after| Flow::Eval(after.clone(), env))
    }

    fn cancel_timer(&self, machine: &mut Machine) {
        if let Some(timer) = self.timer {
            runtime_mut(machine).timers.cancel(timer);
        }
    }
}

/// Waits where no other process can run, so that only a timer can end the wait.
fn wait_alone(machine: &mut Machine, is_sleep: bool) -> Outcome<Flow> {
    if !is_sleep && runtime(machine).processes.size() > 1 {
        let within = if machine.is_forked() { "at the prompt" } else { "while a macro is expanded" };
        return Err(Fault::fatal(format!("this waits for a message, but no other process can run {within}")));
    }
    if runtime_mut(machine).fire_next_timer() { Ok(Flow::Return(Term::Void)) } else { Err(deadlock(machine)) }
}

impl Routine for Wait {
    fn resume(self: Box<Self>, machine: &mut Machine, _: Term) -> Flow {
        let outcome = machine.take_turn().and_then(|()| self.go_on(machine));
        outcome.unwrap_or_else(|fault| machine.raise(fault, current(machine).place.clone()))
    }

    fn unwind(self: Box<Self>, machine: &mut Machine, fault: Fault) -> Flow {
        self.cancel_timer(machine);
        Flow::Unwind(fault)
    }
}
