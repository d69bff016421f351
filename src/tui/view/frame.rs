//! The borders of panes and popups, and the key bar.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::symbols::merge::MergeStrategy;
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use crate::tui::action::{Action, Hint};
use crate::tui::settings::Settings;
use crate::tui::text::{Styled, blank, join, put};
use crate::tui::theme::{Role, Theme};

/// Joins the borders that are there already.
pub(crate) fn border(theme: &Theme, frame: Rect, buffer: &mut Buffer) {
    let block = Block::bordered().border_type(BorderType::Rounded).border_style(theme[Role::Border]);
    block.merge_borders(MergeStrategy::Fuzzy).render(frame, buffer);
}

/// An empty box over whatever is there.
pub(crate) fn cover(theme: &Theme, frame: Rect, buffer: &mut Buffer) {
    Clear.render(frame, buffer);
    buffer.set_style(frame, theme[Role::Text]);
    border(theme, frame, buffer);
}

/// What is written into the top of a border.
pub(crate) struct Heading {
    pub(crate) title: &'static str,
    pub(crate) detail: String,
    /// How many rows are out of sight above and below.
    pub(crate) hidden: (usize, usize),
}

impl Heading {
    pub(crate) fn draw(&self, is_focused: bool, theme: &Theme, frame: Rect, buffer: &mut Buffer) {
        let role = if is_focused { Role::FocusedTitle } else { Role::Title };
        let mut title = theme.line(role, format!(" {} ", self.title));
        if !self.detail.is_empty() {
            let joint = if is_focused { " " } else { "· " };
            title.push_span(theme.span(Role::Muted, format!("{joint}{} ", self.detail)));
        }
        let arrows = [("↑", self.hidden.0), ("↓", self.hidden.1)].into_iter().filter(|arrow| arrow.1 > 0);
        let more: String = arrows.map(|(arrow, count)| format!(" {arrow}{count}")).collect();
        let more = theme.line(Role::Muted, if more.is_empty() { more } else { more + " " });
        // The title matters more.
        let more = Some(more)
            .filter(|it| it.width() + self.title.len() + 5 <= frame.width.into())
            .unwrap_or_default();
        let room = frame.width.saturating_sub(more.width() as u16 + 3);
        put(buffer, Rect::new(frame.x + 1, frame.y, room, 1), 0, &title);
        put(buffer, Rect::new(frame.x + 1 + room, frame.y, more.width() as u16, 1), 0, &more);
    }
}

/// The hints that fit, each with the action that a click on it asks for. The last three always do.
pub(crate) fn key_bar(hints: &[Hint], settings: &Settings, width: usize) -> Vec<(Action, Styled)> {
    let theme = &settings.theme;
    let mut items: Vec<_> = (hints.iter())
        .filter_map(|(actions, label)| {
            let keys: Vec<String> = actions.iter().map(|action| settings.keymap.label(*action)).collect();
            let are_arrows = keys.iter().all(|key| ["←", "→", "↑", "↓"].contains(&key.as_str()));
            let keys = theme.line(Role::Key, keys.join(if are_arrows { "" } else { "/" }));
            Some((
                *actions.last()?,
                join([keys, theme.line(Role::Muted, format!(" {label}")), blank(2).into()]),
            ))
        })
        .collect();
    while items.len() > 3 && items.iter().map(|item| item.1.width()).sum::<usize>() > width + 2 {
        items.remove(items.len() - 4);
    }
    if let Some((_, last)) = items.last_mut() {
        last.spans.pop();
    }
    items
}
