//! Which branch of each `-if`, `-ifdef` and `-ifndef` in a file is being read.

use super::{ParseError, Result};
use crate::term::Pos;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Taking,
    /// No branch has been taken yet.
    Seeking,
    /// An earlier branch was taken, or the whole conditional is skipped.
    Over,
}

struct Conditional {
    pos: Pos,
    state: State,
    has_else: bool,
}

/// The open conditionals, outermost first. A test runs only if its branch could be taken.
#[derive(Default)]
pub(crate) struct Conditions(Vec<Conditional>);

fn state_after(test: impl FnOnce() -> Result<bool>) -> Result<State> {
    Ok(if test()? { State::Taking } else { State::Seeking })
}

impl Conditions {
    pub(crate) fn is_active(&self) -> bool {
        self.0.last().is_none_or(|innermost| innermost.state == State::Taking)
    }

    pub(crate) fn open(&mut self, pos: Pos, test: impl FnOnce() -> Result<bool>) -> Result<()> {
        let state = if self.is_active() { state_after(test)? } else { State::Over };
        self.0.push(Conditional { pos, state, has_else: false });
        Ok(())
    }

    pub(crate) fn next_branch(
        &mut self,
        pos: Pos,
        is_else: bool,
        test: impl FnOnce() -> Result<bool>,
    ) -> Result<()> {
        let Some(innermost) = self.0.last_mut().filter(|innermost| !innermost.has_else) else {
            return Err(ParseError::new(pos, "this branch follows `-else`, or has no `-if` or `-ifdef`"));
        };
        innermost.has_else = is_else;
        innermost.state = if innermost.state == State::Seeking { state_after(test)? } else { State::Over };
        Ok(())
    }

    pub(crate) fn close(&mut self, pos: Pos) -> Result<()> {
        self.0.pop().map(drop).ok_or_else(|| ParseError::new(pos, "this `-endif` has no `-if` or `-ifdef`"))
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.0
            .last()
            .map_or(Ok(()), |open| Err(ParseError::new(open.pos, "this conditional has no `-endif`")))
    }
}
