//! Guile's prompts, and the composable continuations that reach up to one.
//!
//! What runs under a prompt has a stack of its own, so such a continuation is a whole stack.

use super::super::state::{Dynamic, state, state_mut};
use super::arguments::procedure;
use super::control::values;
use super::dynamic::travel;
use super::equivalence::is_eqv;
use super::error::error;
use crate::machine::{Args, Builtin, Callable, Flow, Machine, Outcome, Procedure, Stack};
use crate::term::{Object, Term, meter, release};

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::control(
        "call-with-prompt",
        3,
        "Calls a thunk under a prompt with a tag. The third argument handles an abort to it.",
        |machine, args| {
            push_prompt(machine, args[0].clone(), procedure(&args[2])?);
            machine.either(leave_prompt);
            Ok(Flow::apply(args[1].clone(), []))
        },
    ),
    Builtin::control(
        "abort-to-prompt",
        1,
        "Calls the handler of the prompt with a tag, with the continuation up to there and the other arguments.",
        abort,
    )
    .or_more(),
];

/// What waits outside a prompt.
struct Prompt {
    tag: Term,
    handler: Term,
    stack: Stack,
    dynamic: Dynamic,
}

impl Object for Prompt {
    fn kind(&self) -> &str {
        "prompt"
    }
}

/// Puts the stack away, and leaves an empty one.
fn push_prompt(machine: &mut Machine, tag: Term, handler: Term) {
    meter::charge_bytes(512);
    let stack = std::mem::take(&mut machine.stack).snapshot();
    let state = state_mut(machine);
    let prompt = Term::object(Prompt { tag, handler, stack, dynamic: state.dynamic.clone() });
    state.prompts = Term::cons(prompt, std::mem::take(&mut state.prompts));
}

/// Goes on outside the first of `prompts`.
fn go_outside(machine: &mut Machine, prompts: &Term) {
    if let Some(prompt) = prompts.car().and_then(Term::downcast::<Prompt>) {
        machine.stack = prompt.stack.clone();
        let state = state_mut(machine);
        (state.dynamic, state.prompts) = (prompt.dynamic.clone(), prompts.skip(1).clone());
    }
}

fn leave_prompt(machine: &mut Machine, outcome: Outcome) -> Flow {
    go_outside(machine, &state(machine).prompts.clone());
    outcome.map_or_else(Flow::Unwind, Flow::Return)
}

fn abort(machine: &mut Machine, args: Args) -> Outcome<Flow> {
    let (all, dynamic) = (state(machine).prompts.clone(), state(machine).dynamic.clone());
    // A macro's code cannot reach the prompts of the program.
    let is_wanted = |(_, it): &(usize, &Prompt)| is_eqv(&it.tag, &args[0]) && it.dynamic.seal == dynamic.seal;
    let found = all.items().filter_map(Term::downcast::<Prompt>).enumerate().find(is_wanted);
    let (index, prompt) = found.ok_or_else(|| error("there is no prompt with the tag", [&args[0]]))?;
    let (prompts, outside) = (Term::list(all.items().take(index).cloned()), all.skip(index).clone());
    let (base, handler) = (prompt.dynamic.clone(), prompt.handler.clone());
    let rest = Procedure::other(Composable {
        stack: machine.stack.snapshot(),
        prompts,
        dynamic,
        base: base.clone(),
    });
    Ok(travel(machine, base, move |machine| {
        go_outside(machine, &outside);
        Flow::apply(handler, std::iter::once(rest).chain(args.into_iter().skip(1)))
    }))
}

struct Composable {
    stack: Stack,
    /// Those between the abort and its own.
    prompts: Term,
    /// What was in force at the abort, and at its prompt.
    dynamic: Dynamic,
    base: Dynamic,
}

impl Drop for Composable {
    fn drop(&mut self) {
        release(std::mem::take(&mut self.prompts));
    }
}

impl Object for Composable {
    fn kind(&self) -> &str {
        "procedure"
    }

    fn label(&self) -> Option<String> {
        Some("continuation".to_owned())
    }
}

impl Callable for Composable {
    fn call(&self, machine: &mut Machine, args: Args) -> Outcome<Flow> {
        // Called straight under a prompt, it can end as that prompt's own stack would.
        let is_tail =
            state(machine).prompts.is_pair() && machine.stack.len() == machine.stack.calls() as usize + 1;
        if !is_tail {
            push_prompt(machine, Term::tuple([]), Term::Void);
        }
        machine.stack = self.stack.clone();
        let state = state_mut(machine);
        state.prompts = Term::list_onto(self.prompts.items().cloned(), state.prompts.clone());
        if self.dynamic.is_same(&self.base) {
            return Ok(Flow::Return(values(&args)));
        }
        state.dynamic = self.base.clone();
        Ok(travel(machine, self.dynamic.clone(), move |_| Flow::Return(values(&args))))
    }
}
