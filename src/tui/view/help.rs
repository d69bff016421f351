//! The help: every action with its keys, and what the signs mean.

use crate::tui::action::{ACTIONS, COMMANDS, Group};
use crate::tui::settings::Settings;
use crate::tui::text::{Styled, blank, join, padded, wrap};
use crate::tui::theme::Role;

const KEYS_WIDTH: usize = 15;

/// The width of one column, where there is room for several.
const COLUMN: usize = 64;

const SIGNS: &[(&str, Role, &str)] = &[
    ("▶ ▷", Role::Accent, "The call of this step; the clause that matched"),
    ("- +", Role::Plus, "A call, and what it became"),
    ("*", Role::Changed, "Added or changed by this step"),
    ("~", Role::Changed, "Its expansion changed when the file was saved"),
    ("●", Role::Breakpoint, "A breakpoint"),
    ("✗ ! ↻", Role::Error, "An error, a warning, an endless expansion"),
];

pub(crate) fn help(settings: &Settings, width: usize) -> Vec<Styled> {
    let theme = &settings.theme;
    let columns = (width / COLUMN).max(1);
    let column_width = width / columns;
    let entry = |keys: &str, keys_width: usize, role: Role, help: &str| {
        let line =
            join([theme.line(role, padded(&format!("{keys} "), keys_width)), theme.line(Role::Text, help)]);
        wrap(line, column_width.saturating_sub(1), keys_width, 3)
    };
    let section = |title: &str, rows: Vec<Styled>| {
        [vec![theme.line(Role::Strong, title)], rows, vec![Styled::default()]].concat()
    };

    let groups = Group::ALL.map(|group| {
        let rows = ACTIONS.iter().filter(|it| it.group == group).flat_map(|it| {
            let others = settings.keymap.keys(it.action).skip(1).map(|key| format!(" {key}"));
            entry(
                &(settings.keymap.label(it.action) + &others.collect::<String>()),
                KEYS_WIDTH,
                Role::Key,
                it.help,
            )
        });
        section(group.title(), rows.collect())
    });
    let commands = COMMANDS
        .iter()
        .flat_map(|it| entry(&format!(":{} {}", it.name, it.operands), 23, Role::Key, it.help));
    let signs = SIGNS.iter().flat_map(|(sign, role, meaning)| entry(sign, KEYS_WIDTH, *role, meaning));
    let sections: Vec<_> = groups
        .into_iter()
        .chain([section("Commands", commands.collect()), section("Signs", signs.collect())])
        .collect();

    let fair_height = sections.iter().map(Vec::len).sum::<usize>().div_ceil(columns);
    let (mut rows, mut column, mut row) = (Vec::<Styled>::new(), 0, 0);
    for section in sections {
        if row + section.len() / 2 > fair_height && column + 1 < columns {
            (column, row) = (column + 1, 0);
        }
        rows.resize(rows.len().max(row + section.len()), Styled::default());
        for line in section {
            let gap = (column * column_width).saturating_sub(rows[row].width());
            rows[row].spans.extend(std::iter::once(blank(gap)).chain(line.spans));
            row += 1;
        }
    }
    rows.pop();
    rows
}
