//! The Stack pane. Its cursor picks the frame that the other panes show.

use ratatui::layout::Rect;

use super::STEP;
use super::list::{Content, Page};
use crate::debugger::Frame;
use crate::tui::action::{Action, Hint};
use crate::tui::context::{Context, place_name};
use crate::tui::geometry::PaneId;
use crate::tui::list::{Link, Row};
use crate::tui::text::{join, spread};
use crate::tui::theme::Role;

#[derive(Default)]
pub(super) struct Stack {
    pub(super) picked: usize,
}

impl Content for Stack {
    fn area(&self, cx: &Context) -> Rect {
        cx.geometry.room(PaneId::Stack)
    }

    fn heading(&self, cx: &Context) -> (&'static str, String) {
        ("Stack", if cx.moment.depth > 1 { cx.moment.depth.to_string() } else { String::new() })
    }

    fn rows<'a>(&'a self, page: &Page<'a>) -> Vec<Row<'a>> {
        let (theme, moment, width) = (page.cx.theme(), &page.cx.moment, page.width);
        let line = move |frame: &Frame| {
            let place = place_name(&frame.place);
            let brief = place.rfind(':').filter(|_| width < 50).map(|colon| &place[colon..]);
            let place = theme.line(Role::Muted, brief.unwrap_or(&place));
            // A macro is named by its call.
            let name = if frame.step.is_some() { String::new() } else { format!("{} ", frame.name) };
            let name = theme.line(Role::Strong, name);
            let form = theme.form(&frame.form, width.saturating_sub(name.width() + place.width() + 1));
            spread(join([name, form]), place, width)
        };
        let frames = moment.frames.iter().map(|frame| {
            Row::lazy(move || line(frame)).to(frame.step.map_or(Link::Inert, Link::Step)).about(&frame.form)
        });
        let more = moment.depth.saturating_sub(moment.frames.len());
        let more = (more > 0).then(|| theme.line(Role::Muted, format!("… and {more} more")).into());
        page.or_say(frames.chain(more).collect(), "no calls")
    }

    fn hints(&self) -> Vec<Hint> {
        use Action::*;
        vec![STEP, (&[Up, Down], "pick a frame"), (&[NextPane], "pane"), (&[Zoom], "zoom")]
    }

    fn keeps_cursor(&self) -> bool {
        self.picked > 0
    }
}
