//! The panes. Each owns its cursor, its scroll, its folds, its keys and its drawing.

mod code;
mod definitions;
mod environment;
pub(super) mod list;
mod output;
mod source;
mod stack;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Size};

use super::action::{Action, Hint};
use super::context::Context;
use super::geometry::PaneId;
use super::list::Link;
use super::view::frame::Heading;
use crate::debugger::{Form, Holder, Macro, Source};
use list::ListPane;

pub(super) const STEP: Hint = (&[Action::Previous, Action::Next], "step");
pub(super) const MOVE: Hint = (&[Action::Up, Action::Down], "move");

/// What a pane makes of a key or a click.
pub(super) enum Reply {
    Ignored,
    Done,
    Follow(Link),
    /// The line cursor has moved here.
    Browsed(Source, usize),
}

pub(super) trait Pane {
    fn perform(&mut self, action: Action, cx: &mut Context) -> Reply;

    /// Scrolls down, or up if `rows` is negative.
    fn slide(&mut self, rows: isize, cx: &Context);

    /// Scrolls to the right, or to the left if `columns` is negative.
    fn pan(&mut self, _columns: isize, _cx: &Context) {}

    /// The width that its content would fill, and the height at the width that it has.
    fn need(&self, _cx: &Context) -> Option<Size> {
        None
    }

    /// A click on what is selected already should do what Enter does.
    fn click(&mut self, point: Position, is_focused: bool, cx: &Context) -> Reply;

    /// The code or value under the cursor.
    fn selection(&self, _cx: &Context) -> Option<Form> {
        None
    }

    /// Where the running program keeps the value under the cursor.
    fn holder(&self, _cx: &Context) -> Option<Holder> {
        None
    }

    /// The keys that matter most while it has the focus.
    fn hints(&self, cx: &Context) -> Vec<Hint>;

    fn draw(&self, is_focused: bool, cx: &Context, buffer: &mut Buffer) -> Heading;
}

/// A size that may be more than any screen has.
fn size(width: usize, height: usize) -> Size {
    let [width, height] = [width, height].map(|it| u16::try_from(it).unwrap_or(u16::MAX));
    Size::new(width, height)
}

impl Reply {
    pub(super) fn of_click(was_selected: bool) -> Reply {
        if was_selected { Reply::Follow(Link::Action(Action::Select)) } else { Reply::Done }
    }
}

#[derive(Default)]
pub(super) struct Panes {
    pub(super) code: code::CodePane,
    pub(super) source: source::SourcePane,
    pub(super) environment: ListPane<environment::Environment>,
    definitions: ListPane<definitions::Definitions>,
    stack: ListPane<stack::Stack>,
    output: ListPane<output::Output>,
    processes: ListPane<environment::Processes>,
}

macro_rules! pane {
    ($panes:ident, $id:ident, $($borrow:tt)+) => {
        match $id {
            PaneId::Code => $($borrow)+ $panes.code,
            PaneId::Source => $($borrow)+ $panes.source,
            PaneId::Environment => $($borrow)+ $panes.environment,
            PaneId::MacroEnvironment => $($borrow)+ $panes.definitions,
            PaneId::Stack => $($borrow)+ $panes.stack,
            PaneId::Output => $($borrow)+ $panes.output,
            PaneId::Processes => $($borrow)+ $panes.processes,
        }
    };
}

impl Panes {
    pub(super) fn get(&self, id: PaneId) -> &dyn Pane {
        pane!(self, id, &)
    }

    pub(super) fn get_mut(&mut self, id: PaneId) -> &mut dyn Pane {
        pane!(self, id, &mut)
    }

    /// Undoes how the user has adjusted the view of one step, so that a step looks the same however it
    /// is reached.
    pub(super) fn reset(&mut self, cx: &mut Context) {
        self.stack.scroll = None;
        self.reset_frame(cx);
    }

    pub(super) fn reset_frame(&mut self, cx: &mut Context) {
        self.show_frame(0, cx);
    }

    /// The frame that is picked in the stack; 0 is the innermost.
    pub(super) fn frame(&self) -> usize {
        self.stack.content.picked
    }

    /// Shows the frame that the stack's cursor has moved to, if it has.
    pub(super) fn follow_stack(&mut self, cx: &mut Context) {
        if let Some(Link::Frame(index)) = self.stack.selected(cx).and_then(|row| row.link)
            && index != self.frame()
        {
            self.show_frame(index, cx);
        }
    }

    fn show_frame(&mut self, index: usize, cx: &mut Context) {
        self.code.reset();
        self.source = source::SourcePane::default();
        (self.environment.scroll, self.definitions.scroll) = (None, None);
        (self.output.scroll, self.processes.scroll) = (None, None);
        (self.stack.content.picked, self.environment.content.frame) = (index, None);
        if let Some(frame) = cx.moment.frames.get(index).filter(|_| index > 0) {
            let (variables, code) = cx.session.inspect(frame);
            code.into_iter().for_each(|code| self.code.show_frame(code, &frame.name));
            self.environment.content.frame = Some((index, variables));
            self.source.pointed.clone_from(&frame.place);
        }
        self.environment.content.update_watches(index, cx);
    }

    /// Shows the form that is written on a line.
    pub(super) fn browse(&mut self, file: &Source, line: usize, cx: &Context) {
        if self.code.show_written(file, line, cx) {
            (self.stack.content.picked, self.environment.content.frame) = (0, None);
        }
    }

    /// The code or value under the cursor of the pane in focus.
    pub(super) fn selection(&self, cx: &Context) -> Option<Form> {
        self.get(if cx.focus == PaneId::Source { PaneId::Code } else { cx.focus }).selection(cx)
    }

    /// Whether the user has chosen the selection, which otherwise is the step's own.
    pub(super) fn is_pointing(&self, cx: &Context) -> bool {
        self.code.has_cursor() || cx.focus != PaneId::Code
    }

    /// The macro that the cursor names or calls, if the user has moved it; else this step's.
    pub(super) fn selected_macro(&self, cx: &Context) -> Option<Macro> {
        let pointed = self.selection(cx).and_then(|form| cx.session.macro_named(&form.name()));
        let own = cx.moment.step.map(|step| cx.session.macro_of(step));
        if self.is_pointing(cx) { pointed.or(own) } else { own.or(pointed) }
    }
}
