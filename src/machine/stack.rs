//! The control stack. A snapshot shares its frames, so checkpoints and continuations are cheap.

use std::rc::Rc;

use super::{Args, Code, Env, Lambda, Routine};
use crate::term::release;

/// How many frames are copied when execution returns into shared ones.
const SEGMENT: usize = 32;

/// How many unshared frames are kept in one vector, so that a deep stack grows in small pieces.
const HOT: usize = 2048;

#[derive(Clone)]
pub(super) struct Call {
    pub(super) lambda: Rc<Lambda>,
    pub(super) site: Option<(Code, Env)>,
    pub(super) tick: u64,
}

#[derive(Clone)]
pub(super) enum Frame {
    /// Waits for the next operand of `code`.
    Operands {
        code: Code,
        env: Env,
        values: Args,
    },
    Sequence {
        code: Code,
        env: Env,
        next: usize,
    },
    /// Waits for a function's value. A call made right on top of one reuses it: that is a tail call.
    Call(Call),
    Routine(Box<dyn Routine>),
}

#[derive(Clone)]
pub(super) struct Segment {
    pub(super) frames: Vec<Frame>,
    pub(super) below: Option<Rc<Segment>>,
}

impl Drop for Segment {
    fn drop(&mut self) {
        release((self.below.take(), std::mem::take(&mut self.frames)));
    }
}

/// Cloning copies the frames pushed since the last `snapshot`.
#[derive(Clone, Default)]
pub(crate) struct Stack {
    top: Vec<Frame>,
    shared: Option<Rc<Segment>>,
    shared_frames: usize,
    calls: u32,
}

impl Stack {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.top.len() + self.shared_frames
    }

    /// How many function calls are in progress.
    pub(crate) fn calls(&self) -> u32 {
        self.calls
    }

    /// A copy in constant amortised time.
    pub(crate) fn snapshot(&mut self) -> Stack {
        self.share(self.top.len());
        self.clone()
    }

    /// Moves the lowest `count` unshared frames into segments.
    fn share(&mut self, count: usize) {
        self.shared_frames += count;
        let mut frames = self.top.drain(..count).peekable();
        while frames.peek().is_some() {
            let frames = frames.by_ref().take(SEGMENT).collect();
            self.shared = Some(Rc::new(Segment { frames, below: self.shared.take() }));
        }
    }

    #[cold]
    fn refill(&mut self) {
        if let Some(segment) = self.shared.take() {
            let mut segment = Rc::unwrap_or_clone(segment);
            self.shared_frames -= segment.frames.len();
            self.top.append(&mut segment.frames);
            self.shared = segment.below.take();
        }
    }

    #[inline]
    pub(super) fn push(&mut self, frame: Frame) {
        if self.top.len() == HOT {
            self.share(HOT / 2);
        }
        self.top.push(frame);
    }

    #[inline]
    pub(super) fn push_call(&mut self, call: Call) {
        self.calls += 1;
        self.push(Frame::Call(call));
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Frame> {
        if self.top.is_empty() {
            self.refill();
        }
        self.calls -= u32::from(matches!(self.top.last(), Some(Frame::Call(_))));
        self.top.pop()
    }

    #[inline]
    pub(super) fn top_mut(&mut self) -> Option<&mut Frame> {
        if self.top.is_empty() {
            self.refill();
        }
        self.top.last_mut()
    }

    /// The frames that a snapshot holds.
    pub(super) fn shared(&self) -> Option<&Rc<Segment>> {
        self.shared.as_ref()
    }

    /// Drops the extra frame of `enters_library` when the library ends in a tail call to `callee`, a
    /// function of the user's. A loop through the library then runs in constant space too.
    #[inline]
    pub(super) fn leave_library(&mut self, callee: &Lambda) {
        let is_library = |frame: &Frame| matches!(frame, Frame::Call(call) if call.lambda.site.unit.quiet);
        let mut frames = self.frames();
        let is_extra = frames.next().is_some_and(is_library) && matches!(frames.next(), Some(Frame::Call(_)));
        drop(frames);
        if is_extra && !callee.site.unit.quiet {
            self.pop();
        }
    }

    /// Every frame, from the top down.
    pub(super) fn frames(&self) -> impl Iterator<Item = &Frame> {
        let segments = std::iter::successors(self.shared.as_deref(), |segment| segment.below.as_deref());
        self.top.iter().rev().chain(segments.flat_map(|segment| segment.frames.iter().rev()))
    }
}
