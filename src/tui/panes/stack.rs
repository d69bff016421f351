//! The Stack pane. Its cursor picks the frame that the other panes show.

use ratatui::layout::Rect;

use super::STEP;
use super::list::{Content, Page};
use crate::debugger::Frame;
use crate::tui::action::{Action, Hint};
use crate::tui::context::{Context, place_name};
use crate::tui::geometry::PaneId;
use crate::tui::list::{Link, Row};
use crate::tui::text::{counted, grouped, join, spread};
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
        ("Stack", if cx.moment.depth > 1 { grouped(cx.moment.depth) } else { String::new() })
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
        let frames = moment.frames.iter().enumerate().flat_map(|(index, frame)| {
            let row = Row::lazy(move || line(frame)).to(Link::Frame(index)).about(&frame.form);
            let fold = frame.fold.as_ref().map(|fold| match &fold.names[..] {
                [] => {
                    theme.line(Role::Muted, format!("▸ {} inside the library", counted(fold.calls, "call")))
                }
                names => theme.repeats(fold.turns, names),
            });
            std::iter::once(row.notable(index == self.picked))
                .chain(fold.map(|it| Row::from(it).to(Link::FoldedFrames)))
        });
        let listed = moment.frames.iter().map(|frame| 1 + frame.fold.as_ref().map_or(0, |fold| fold.calls));
        let more = moment.depth.saturating_sub(listed.sum());
        let more =
            (more > 0).then(|| theme.line(Role::Muted, format!("… and {} more", grouped(more))).into());
        page.or_say(frames.chain(more).collect(), "no calls")
    }

    fn widest(&self) -> usize {
        48
    }

    fn hints(&self) -> Vec<Hint> {
        use Action::*;
        vec![STEP, (&[Up, Down], "pick a frame"), (&[NextPane], "pane"), (&[Zoom], "zoom")]
    }

    fn keeps_cursor(&self) -> bool {
        self.picked > 0
    }
}
