//! The bar that shows where a step is among all of them.

use crate::debugger::Count;
use crate::tui::text::Styled;
use crate::tui::theme::{Role, Theme};

/// Maps steps to columns. Expansion and evaluation have a scale each, so that a few expansion steps
/// are not lost beside a million of evaluation.
pub(crate) struct Scale {
    count: Count,
    last_column: u64,
    /// The last expansion step and its column, if evaluation follows. The divider comes next.
    boundary: Option<(u64, u64)>,
}

fn scaled(value: u64, from: u64, to: u64) -> u64 {
    ((u128::from(value.min(from)) * u128::from(to) + u128::from(from / 2)) / u128::from(from.max(1))) as u64
}

impl Scale {
    pub(crate) fn new(count: Count, width: usize) -> Scale {
        let last_column = width.max(10) as u64 - 1;
        let boundary = count.evaluation_from.filter(|first| *first > 1).map(|first| {
            (
                first - 1,
                scaled(first - 1, count.total, last_column).clamp(last_column / 3, last_column * 2 / 3),
            )
        });
        Scale { count, last_column, boundary }
    }

    fn column(&self, step: u64) -> u64 {
        match self.boundary {
            None => scaled(step, self.count.total, self.last_column),
            Some((last, column)) if step <= last => scaled(step, last, column),
            Some((last, column)) => {
                let steps = self.count.total.saturating_sub(last + 1);
                column + 2 + scaled(step - last - 1, steps, self.last_column - column - 2)
            }
        }
    }

    pub(crate) fn step_at(&self, column: usize) -> u64 {
        match (self.boundary, column as u64) {
            (None, at) => scaled(at, self.last_column, self.count.total),
            (Some((last, column)), at) if at <= column + 1 => scaled(at, column, last),
            (Some((last, column)), at) => {
                let steps = self.count.total.saturating_sub(last + 1);
                last + 1 + scaled(at - column - 2, self.last_column - column - 2, steps)
            }
        }
    }

    /// `marks` are steps with a sign each; of two in one column the later is drawn.
    pub(crate) fn bar(
        &self,
        marks: impl Iterator<Item = (u64, &'static str, Role)>,
        theme: &Theme,
    ) -> Styled {
        let here = self.column(self.count.number);
        let mut cells: Vec<_> = (0..=self.last_column)
            .map(|column| match self.boundary {
                Some((_, last)) if column == last + 1 => ("┃", Role::Muted),
                _ if column < here => ("━", Role::Accent),
                Some((_, last)) if column > last => ("┄", Role::Border),
                _ => ("─", Role::Border),
            })
            .collect();
        for (step, sign, role) in marks.chain([(self.count.number, "●", Role::Accent)]) {
            if let Some(cell) = cells.get_mut(self.column(step) as usize) {
                *cell = (sign, role);
            }
        }
        cells.into_iter().map(|(sign, role)| theme.span(role, sign)).collect()
    }
}
