//! The Output pane: the end of what the program has printed up to this step.

use ratatui::layout::Rect;

use super::STEP;
use super::list::{Content, Page};
use crate::tui::action::{Action, Hint};
use crate::tui::context::Context;
use crate::tui::geometry::PaneId;
use crate::tui::list::Row;
use crate::tui::text::{counted, wrap};
use crate::tui::theme::Role;

/// How much of the end of the output can be scrolled through.
const OUTPUT_BYTES: usize = 32 * 1024;

#[derive(Default)]
pub(super) struct Output;

impl Content for Output {
    fn area(&self, cx: &Context) -> Rect {
        cx.geometry.room(PaneId::Output)
    }

    fn heading(&self, _: &Context) -> (&'static str, String) {
        ("Output", String::new())
    }

    fn rows<'a>(&'a self, page: &Page<'a>) -> Vec<Row<'a>> {
        let (theme, output) = (page.cx.theme(), page.cx.session.output(&page.cx.moment));
        let kept = if page.cx.focus == PaneId::Output { OUTPUT_BYTES } else { OUTPUT_BYTES / 8 };
        let start =
            (output.len().saturating_sub(kept)..).find(|it| output.is_char_boundary(*it)).unwrap_or(0);
        let earlier =
            (start > 0).then(|| theme.line(Role::Muted, format!("… after {}", counted(start, "byte"))));
        let lines = output[start..].lines().map(|line| theme.line(Role::Text, line.replace('\t', "    ")));
        let lines = lines.flat_map(|line| wrap(line, page.width, 0, usize::MAX));
        let mut rows: Vec<Row<'_>> = earlier.into_iter().chain(lines).map(Row::from).collect();
        rows.last_mut().into_iter().for_each(|last| last.is_notable = true);
        page.or_say(rows, "nothing printed so far")
    }

    fn may_grow(&self, cx: &Context) -> bool {
        cx.focus == PaneId::Output
    }

    fn widest(&self) -> usize {
        80
    }

    fn hints(&self) -> Vec<Hint> {
        use Action::*;
        vec![STEP, (&[Up, Down], "scroll"), (&[Copy], "copy"), (&[NextPane], "pane"), (&[Zoom], "zoom")]
    }
}
