//! A bar chart in block characters.

use crate::tui::text::{Styled, join};
use crate::tui::theme::{Role, Theme};

const BLOCKS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// The widest that the bar of one value gets.
const BAR: usize = 4;

/// The bars rise from zero. The axis names the largest value and the smallest.
pub(crate) fn chart(values: &[u32], width: usize, height: usize, theme: &Theme) -> Vec<Styled> {
    let (Some(most), Some(least)) = (values.iter().max(), values.iter().min()) else { return Vec::new() };
    let (label, height) = (most.to_string().len() + 2, if most == least { 1 } else { height });
    let columns = width.saturating_sub(label + 2).clamp(1, values.len() * BAR);
    let eighths = |column: usize| {
        let first = column * values.len() / columns;
        let covered = &values[first..((column + 1) * values.len() / columns).max(first + 1)];
        let value = covered.iter().max().map_or(0, |value| u64::from(*value));
        (value * 8 * height as u64).div_ceil(u64::from(*most).max(1)) as usize
    };
    let rows = (0..height).rev().map(|row| {
        let value = if row + 1 == height { Some(most) } else { (row == 0).then_some(least) };
        let axis = value.map_or(format!("{:label$} │", ""), |value| format!("{value:label$} ┤"));
        let bars: String =
            (0..columns).map(|column| BLOCKS[eighths(column).saturating_sub(8 * row).min(8)]).collect();
        join([theme.line(Role::Muted, axis), theme.line(Role::Accent, bars)])
    });
    rows.collect()
}
