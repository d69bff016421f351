//! The table of macros, and the list of one macro's uses.

use unicode_width::UnicodeWidthStr;

use crate::tui::context::{Context, place_name};
use crate::tui::list::{Link, Row};
use crate::tui::text::{blank, counted, join, padded, spread};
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

pub(super) fn uses<'a>(cx: &'a Context, name: &str, width: usize) -> Vec<Row<'a>> {
    let (theme, mut rows) = (cx.theme(), Vec::new());
    let more =
        |count: usize| (count > 0).then(|| Row::from(theme.line(Role::Muted, format!("  … {count} more"))));
    for entry in cx.session.macro_table().iter().filter(|entry| entry.name == name) {
        let uses = theme.line(Role::Muted, format!("  {}", counted(entry.uses.len(), "use")));
        let heading = spread(
            join([theme.line(Role::Strong, name), uses]),
            cx.step_and_place(None, &entry.place),
            width,
        );
        rows.push(Row::from(heading).to(entry.place.clone().map(Link::Place)).at(&entry.place));
        let here = entry.uses.partition_point(|step| cx.session.position_of(*step) < cx.moment.position);
        let listed = here.saturating_sub(USES)..entry.uses.len().min(here + USES);
        rows.extend(more(listed.start));
        rows.extend(entry.uses[listed.clone()].iter().map(|step| {
            let line = move || join([blank(2).into(), cx.call_line(*step, width - 2)]);
            Row::lazy(line).to(Link::Step(*step)).at(&cx.session.call_of(*step).place)
        }));
        rows.extend(more(entry.uses.len() - listed.end));
    }
    rows
}
