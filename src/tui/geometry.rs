//! Where each pane goes: an equal share of the screen, changed by what the panes need and the user wants.

use std::collections::BTreeMap;

use ratatui::layout::{Layout, Margin, Position, Rect, Size};

use super::share::{Claim, share};

pub(super) const SMALLEST: Size = Size::new(60, 16);

/// From this width, every pane but Source and the code fits in one row.
const WIDE: u16 = 160;

/// From this height, a narrower screen has a third row of panes.
const TALL: u16 = 36;

/// The least room inside a pane.
const LEAST: Size = Size::new(14, 2);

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
    /// The room that each pane's content would fill. A pane that is left out keeps its share.
    pub(super) needs: BTreeMap<PaneId, Size>,
}

/// The sizes that the user has set, inside the borders.
#[derive(Default)]
pub(super) struct Sizes {
    widths: BTreeMap<PaneId, u16>,
    /// By the row of panes, from the top.
    heights: BTreeMap<usize, u16>,
}

/// A border that can be dragged.
#[derive(Clone, Copy)]
pub(super) enum Border {
    RightOf(PaneId),
    /// Under this row of panes.
    Under(usize),
}

impl Sizes {
    /// Widens a pane by so many columns, at the cost of those after it, or else of those before.
    pub(super) fn widen(&mut self, geometry: &Geometry, pane: PaneId, by: i16) {
        let Some(row) = geometry.row_of(pane).map(|index| &geometry.rows[index].0) else { return };
        let is_last = row.last() == Some(&pane);
        for (index, other) in row.iter().enumerate() {
            let stays = !is_last && row[index..].contains(&pane);
            self.widths.remove(other);
            self.widths.extend(stays.then(|| (*other, geometry.room(*other).width)));
        }
        self.widths.insert(pane, geometry.room(pane).width.saturating_add_signed(by));
    }

    pub(super) fn heighten(&mut self, geometry: &Geometry, row: usize, by: i16) {
        let height = |row: usize| geometry.rows.get(row).map_or(0, |it| inside(it.1).height);
        let above = (0..row).filter(|_| row + 1 < geometry.rows.len());
        self.heights = above.map(|row| (row, height(row))).collect();
        self.heights.insert(row, height(row).saturating_add_signed(by));
    }

    pub(super) fn drag(&mut self, geometry: &Geometry, border: Border, to: Position) {
        match border {
            Border::RightOf(pane) => {
                self.widen(geometry, pane, to.x as i16 - geometry.room(pane).right() as i16)
            }
            Border::Under(row) => {
                let bottom = geometry.rows.get(row).map_or(to.y, |it| it.1.bottom() - 1);
                self.heighten(geometry, row, to.y as i16 - bottom as i16);
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Geometry {
    pub(super) header: Rect,
    pub(super) body: Rect,
    /// What the body has under Source and the code, or all of it if a pane is zoomed.
    pub(super) lower: Rect,
    /// With their borders, which neighbours share.
    pub(super) panes: Vec<(PaneId, Rect)>,
    /// Each row of panes, and its frame.
    rows: Vec<(Vec<PaneId>, Rect)>,
    pub(super) timeline: Rect,
    pub(super) status: Rect,
    pub(super) keys: Rect,
}

pub(super) fn inside(frame: Rect) -> Rect {
    frame.inner(Margin::new(1, 1))
}

impl Geometry {
    pub(super) fn new(size: Size, wishes: &Wishes, sizes: &Sizes) -> Geometry {
        let heights = [1, size.height.saturating_sub(3 + wishes.status_rows), 1, wishes.status_rows, 1];
        let [header, body, timeline, status, keys] = Layout::vertical(heights).areas(size.into());
        let rows =
            if wishes.is_zoomed { vec![(vec![wishes.focus], body)] } else { rows(size, body, wishes, sizes) };
        let lower = rows.get(1).map_or(body, |(_, second)| Rect {
            y: second.y,
            height: body.bottom() - second.y,
            ..body
        });
        let mut panes: Vec<_> =
            rows.iter().flat_map(|(panes, frame)| side_by_side(*frame, panes, wishes, sizes)).collect();
        // Where Output has no place of its own, it takes the foot of Source.
        let lacks_output =
            wishes.has_output && !wishes.is_zoomed && panes.iter().all(|it| it.0 != PaneId::Output);
        if let Some((PaneId::Source, source)) =
            panes.first_mut().filter(|it| lacks_output && it.1.height >= 10)
        {
            let lines =
                wishes.needs.get(&PaneId::Output).map_or(u16::MAX, |need| need.height).min(source.height / 4);
            source.height -= lines + 1;
            let output = Rect { y: source.bottom() - 1, height: lines + 2, ..*source };
            panes.push((PaneId::Output, output));
        }
        let [header, timeline, status, keys] =
            [header, timeline, status, keys].map(|row| row.inner(Margin::new(1, 0)));
        Geometry { header, body, lower, panes, rows, timeline, status, keys }
    }

    /// The room inside a pane's border; none if it is not shown.
    pub(super) fn room(&self, pane: PaneId) -> Rect {
        self.panes.iter().find(|shown| shown.0 == pane).map_or(Rect::ZERO, |shown| inside(shown.1))
    }

    pub(super) fn row_of(&self, pane: PaneId) -> Option<usize> {
        let room = self.room(pane);
        self.rows.iter().position(|(_, frame)| !room.is_empty() && frame.contains(room.as_position()))
    }

    /// The border between two panes at a point.
    pub(super) fn border_at(&self, point: Position) -> Option<Border> {
        let under = self.rows.iter().skip(1).position(|(_, frame)| frame.y == point.y).map(Border::Under);
        let (row, _) = self.rows.iter().find(|(_, frame)| frame.contains(point))?;
        let before = row[..row.len() - 1].iter().find(|pane| self.room(**pane).right() == point.x);
        under.or(before.copied().map(Border::RightOf))
    }

    pub(super) fn pane_at(&self, point: Position) -> Option<PaneId> {
        self.panes.iter().rev().find(|shown| shown.1.contains(point)).map(|shown| shown.0)
    }
}

/// Which panes stand in each row, and how high the rows are.
fn rows(size: Size, body: Rect, wishes: &Wishes, sizes: &Sizes) -> Vec<(Vec<PaneId>, Rect)> {
    let extras = [
        Some(PaneId::Stack),
        (wishes.has_output || wishes.focus == PaneId::Output).then_some(PaneId::Output),
        (wishes.has_processes || wishes.focus == PaneId::Processes).then_some(PaneId::Processes),
    ];
    let extras: Vec<PaneId> = extras.into_iter().flatten().collect();
    let (is_wide, is_tall) = (size.width >= WIDE, size.height >= TALL);
    let left =
        Some(wishes.focus).filter(|it| extras.contains(it) && !is_wide && !is_tall).unwrap_or(PaneId::Source);
    let upper = if wishes.is_beside && !is_wide && wishes.focus != left {
        vec![PaneId::Code]
    } else {
        vec![left, PaneId::Code]
    };
    let environments = vec![PaneId::Environment, PaneId::MacroEnvironment];
    let rows = match (is_wide, is_tall) {
        (true, _) => vec![upper, [environments, extras].concat()],
        (false, true) => vec![upper, environments, extras],
        (false, false) => vec![upper, environments],
    };
    // The upper row's share follows from the screen's height alone, so a long status line does not move it.
    let total = body.height.saturating_sub(rows.len() as u16 + 1);
    let first = (size.height - 4).saturating_mul(if rows.len() > 2 { 11 } else { 13 }) / 20 - 2;
    let second = total.saturating_sub(first) * if rows.len() > 2 { 3 } else { 5 } / 5;
    let claims = rows.iter().zip([first, second, total.saturating_sub(first + second)]).enumerate().map(
        |(index, (row, fair))| Claim {
            fair,
            need: row
                .iter()
                .map(|pane| wishes.needs.get(pane).map_or(fair, |need| need.height))
                .max()
                .unwrap_or(fair),
            least: LEAST.height,
            presses: row.contains(&wishes.focus),
            set: sizes.heights.get(&index).copied(),
        },
    );
    let (heights, mut y) = (share(total, &claims.collect::<Vec<_>>()), body.y);
    let frames = heights.into_iter().map(|height| {
        y += height + 1;
        Rect { y: y - height - 1, height: height + 2, ..body }
    });
    rows.into_iter().zip(frames).collect()
}

fn side_by_side(frame: Rect, panes: &[PaneId], wishes: &Wishes, sizes: &Sizes) -> Vec<(PaneId, Rect)> {
    let weight = |pane: &PaneId| if *pane == PaneId::Code && wishes.is_beside { 2 } else { 1 };
    let (total, weights) =
        (frame.width.saturating_sub(panes.len() as u16 + 1), panes.iter().map(weight).sum::<u16>());
    let claims = panes.iter().map(|pane| {
        let fair = total / weights * weight(pane);
        let need = wishes.needs.get(pane).map_or(fair, |need| need.width);
        // The code keeps its width whichever pane has the focus.
        let presses = *pane == if panes.contains(&PaneId::Code) { PaneId::Code } else { wishes.focus };
        Claim { fair, need, least: LEAST.width, presses, set: sizes.widths.get(pane).copied() }
    });
    let mut x = frame.x;
    let frames = share(total, &claims.collect::<Vec<_>>()).into_iter().map(|width| {
        x += width + 1;
        Rect { x: x - width - 1, width: width + 2, ..frame }
    });
    panes.iter().copied().zip(frames).collect()
}
