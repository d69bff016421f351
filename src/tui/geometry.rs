//! Where each pane goes on a screen of a given size.

use ratatui::layout::{Constraint, Layout, Margin, Position, Rect, Size, Spacing};

pub(super) const SMALLEST: Size = Size::new(60, 16);

/// From this width, every pane but Source and the code fits in one row.
const WIDE: u16 = 160;

/// From this height, a narrower screen has a third row of panes.
const TALL: u16 = 36;

/// In the order of the Tab key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PaneId {
    Code,
    Environment,
    MacroEnvironment,
    Stack,
    Output,
    Processes,
    Source,
}

impl PaneId {
    pub(super) const ALL: [PaneId; 7] = [
        PaneId::Code,
        PaneId::Environment,
        PaneId::MacroEnvironment,
        PaneId::Stack,
        PaneId::Output,
        PaneId::Processes,
        PaneId::Source,
    ];
}

/// What the arrangement depends on, besides the size.
pub(super) struct Wishes {
    pub(super) focus: PaneId,
    pub(super) is_zoomed: bool,
    /// The code takes Source's place too, unless the screen is wide.
    pub(super) is_beside: bool,
    pub(super) has_output: bool,
    pub(super) has_processes: bool,
    pub(super) status_rows: u16,
}

#[derive(Default)]
pub(super) struct Geometry {
    pub(super) header: Rect,
    pub(super) body: Rect,
    /// What the body has under Source and the code, or all of it if a pane is zoomed.
    pub(super) lower: Rect,
    /// With their borders, which neighbours share.
    pub(super) panes: Vec<(PaneId, Rect)>,
    pub(super) timeline: Rect,
    pub(super) status: Rect,
    pub(super) keys: Rect,
}

pub(super) fn inside(frame: Rect) -> Rect {
    frame.inner(Margin::new(1, 1))
}

impl Geometry {
    pub(super) fn new(size: Size, wishes: &Wishes) -> Geometry {
        let heights = [1, size.height.saturating_sub(3 + wishes.status_rows), 1, wishes.status_rows, 1];
        let [header, body, timeline, status, keys] = Layout::vertical(heights).areas(size.into());
        // The upper row's height follows from the screen's alone, so a long status line does not move it.
        let twentieths = if has_third_row(size) { 11 } else { 13 };
        let (upper, lower) = cut(body, (size.height - 4).saturating_mul(twentieths) / 20);
        let (panes, lower) = match wishes.is_zoomed {
            true => (vec![(wishes.focus, body)], body),
            false => (arrange(size, upper, lower, wishes), lower),
        };
        let [header, timeline, status, keys] =
            [header, timeline, status, keys].map(|row| row.inner(Margin::new(1, 0)));
        Geometry { header, body, lower, panes, timeline, status, keys }
    }

    /// The room inside a pane's border; none if it is not shown.
    pub(super) fn room(&self, pane: PaneId) -> Rect {
        self.panes.iter().find(|shown| shown.0 == pane).map_or(Rect::ZERO, |shown| inside(shown.1))
    }

    pub(super) fn pane_at(&self, point: Position) -> Option<PaneId> {
        self.panes.iter().rev().find(|shown| shown.1.contains(point)).map(|shown| shown.0)
    }
}

fn has_third_row(size: Size) -> bool {
    size.width < WIDE && size.height >= TALL
}

fn arrange(size: Size, upper: Rect, lower: Rect, wishes: &Wishes) -> Vec<(PaneId, Rect)> {
    let is_wide = size.width >= WIDE;
    let extras = [
        Some(PaneId::Stack),
        (wishes.has_output || wishes.focus == PaneId::Output).then_some(PaneId::Output),
        (wishes.has_processes || wishes.focus == PaneId::Processes).then_some(PaneId::Processes),
    ];
    let extras: Vec<PaneId> = extras.into_iter().flatten().collect();
    let has_third_row = has_third_row(size);

    let code_share = if wishes.is_beside { 2 } else { 1 };
    let [left, right] = columns([Constraint::Fill(1), Constraint::Fill(code_share)]).areas(upper);
    let left_pane = match wishes.focus {
        pane if extras.contains(&pane) && !is_wide && !has_third_row => pane,
        _ => PaneId::Source,
    };
    let mut panes = match wishes.is_beside && !is_wide && wishes.focus != left_pane {
        true => vec![(PaneId::Code, upper)],
        false => vec![(left_pane, left), (PaneId::Code, right)],
    };

    let environments = [PaneId::Environment, PaneId::MacroEnvironment];
    if is_wide {
        let (first, second) = columns([Constraint::Fill(1); 2]).areas(lower).into();
        panes.extend(side_by_side(first, &environments).into_iter().chain(side_by_side(second, &extras)));
    } else if has_third_row {
        let (second, third) = cut(lower, lower.height * 3 / 5);
        panes.extend(side_by_side(second, &environments).into_iter().chain(side_by_side(third, &extras)));
    } else {
        panes.extend(side_by_side(lower, &environments));
        if let Some((PaneId::Source, source)) =
            panes.first_mut().filter(|_| wishes.has_output && size.height >= 24)
        {
            let (above, below) = cut(*source, source.height * 3 / 4);
            *source = above;
            panes.push((PaneId::Output, below));
        }
    }
    panes
}

fn columns(widths: impl IntoIterator<Item = Constraint>) -> Layout {
    Layout::horizontal(widths).spacing(Spacing::Overlap(1))
}

fn side_by_side(area: Rect, panes: &[PaneId]) -> Vec<(PaneId, Rect)> {
    let areas = columns(panes.iter().map(|_| Constraint::Fill(1))).split(area);
    panes.iter().copied().zip(areas.iter().copied()).collect()
}

/// The area above and below a border that they share.
fn cut(area: Rect, height: u16) -> (Rect, Rect) {
    let rows = Layout::vertical([Constraint::Length(height), Constraint::Fill(1)]);
    rows.spacing(Spacing::Overlap(1)).areas(area).into()
}
