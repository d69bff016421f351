//! The table of macros, and the list of one macro's uses.

use unicode_width::UnicodeWidthStr;

use crate::tui::context::{Context, place_name};
use crate::tui::list::{Link, Row};
use crate::tui::panes::list::Page;
use crate::tui::text::{blank, counted, grouped, join, padded, spread};
use crate::tui::theme::Role;

/// How many uses are listed on each side of the current step.
const USES: usize = 500;

pub(super) fn table(cx: &Context, width: usize) -> Vec<Row<'_>> {
    let (theme, table) = (cx.theme(), cx.session.macro_table());
    let column = table.iter().map(|entry| entry.name.width()).max().unwrap_or(0).clamp(5, width / 3);
    let heading = format!("{} {:>7} {:>10}  defined at", padded("macro", column), "uses", "generated");
    let mut rows = Vec::from_iter(table.first().map(|_| Row::from(theme.line(Role::Title, heading))));
    for entry in table {
        let line = move || {
            let is_shown = cx.session.shows_macro(&entry.name);
            let left = join([
                theme.line(if is_shown { Role::Strong } else { Role::Text }, padded(&entry.name, column)),
                theme.line(Role::Number, format!(" {:>7} {:>10}  ", entry.uses.len(), entry.generated)),
                theme.line(
                    Role::Muted,
                    if entry.place.is_some() { place_name(&entry.place) } else { "built in".into() },
                ),
            ]);
            spread(left, theme.line(Role::Muted, if is_shown { "" } else { "hidden" }), width)
        };
        rows.push(Row::lazy(line).to(Link::Macro(entry.name.clone())).at(&entry.place));
        for (clause, pattern) in &entry.never_taken {
            let label = theme.line(Role::Warning, format!("  clause {clause} is never taken: "));
            let line =
                move || join([label.clone(), theme.form(pattern, width.saturating_sub(label.width()))]);
            let place = cx.session.place_of(pattern);
            rows.push(Row::lazy(line).at(&place).to(place.map(Link::Place)));
        }
    }
    rows
}

pub(super) fn uses<'a>(page: &Page<'a>, name: &str) -> Vec<Row<'a>> {
    let (cx, width, tree) = (page.cx, page.width, page.cx.session.tree());
    let (theme, mut rows) = (cx.theme(), Vec::new());
    let more = |count: usize| {
        (count > 0).then(|| Row::from(theme.line(Role::Muted, format!("  … {} more", grouped(count)))))
    };
    for entry in cx.session.macro_table().iter().filter(|entry| entry.name == name) {
        let uses = theme.line(Role::Muted, format!("  {}", counted(entry.uses.len(), "use")));
        let heading = spread(
            join([theme.line(Role::Strong, name), uses]),
            cx.step_and_place(None, &entry.place),
            width,
        );
        rows.push(Row::from(heading).to(entry.place.clone().map(Link::Place)).at(&entry.place));
        // The uses that the tree of steps has in one fold, from the one with this index on.
        let run_from = |index: usize| {
            let node = tree.index_of(Some(entry.uses[index]));
            let run = tree.run_at(node).filter(|_| tree.nodes[node].step == entry.uses[index])?;
            let [first, end] =
                [run.start, run.end].map(|it| entry.uses.partition_point(|step| *step < tree.nodes[it].step));
            Some(first..end).filter(|uses| uses.len() > 1 && !page.opened.contains(&format!("uses {first}")))
        };
        let mut first = entry.uses.partition_point(|step| cx.session.position_of(*step) < cx.moment.position);
        for _ in 0..USES {
            first = first.checked_sub(1).map_or(0, |it| run_from(it).map_or(it, |run| run.start));
        }
        rows.extend(more(first));
        let mut next = first;
        for _ in 0..2 * USES {
            let Some(&step) = entry.uses.get(next) else { break };
            let (row, end) = match run_from(next) {
                Some(run) => {
                    let line = join([blank(2).into(), theme.repeats(run.len(), &[name.to_owned()])]);
                    (Row::from(line).to(Link::Fold(format!("uses {}", run.start))), run.end)
                }
                None => (
                    Row::lazy(move || join([blank(2).into(), cx.call_line(step, width - 2)]))
                        .to(Link::Step(step)),
                    next + 1,
                ),
            };
            rows.push(row.at(&cx.session.call_of(step).place));
            next = end;
        }
        rows.extend(more(entry.uses.len() - next));
    }
    rows
}
