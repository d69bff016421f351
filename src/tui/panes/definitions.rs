//! The `$ENV` pane.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::list::{Content, Page};
use crate::debugger::Entry;
use crate::tui::context::{Context, place_name, short_name};
use crate::tui::geometry::PaneId;
use crate::tui::list::{Link, Row};
use crate::tui::text::{Styled, join, padded};
use crate::tui::theme::Role;

const LIBRARIES: &str = "from libraries";

/// More of the libraries' definitions than this are folded.
const FEW: usize = 3;

#[derive(Default)]
pub(super) struct Definitions;

impl Content for Definitions {
    fn area(&self, cx: &Context) -> Rect {
        cx.geometry.room(PaneId::MacroEnvironment)
    }

    fn heading(&self, _: &Context) -> (&'static str, String) {
        ("$ENV", String::new())
    }

    fn may_grow(&self, cx: &Context) -> bool {
        cx.focus == PaneId::MacroEnvironment
    }

    fn widest(&self) -> usize {
        36
    }

    fn rows<'a>(&'a self, page: &Page<'a>) -> Vec<Row<'a>> {
        let (cx, theme, width) = (page.cx, page.cx.theme(), page.width);
        let (libraries, mut listed): (Vec<&Entry>, Vec<&Entry>) =
            cx.moment.definitions.iter().partition(|it| it.is_librarys && !it.is_in_use);
        let (own, is_open) = (listed.len(), libraries.len() <= FEW || page.opened.contains(LIBRARIES));
        listed.extend(libraries.iter().filter(|_| is_open));
        let column = listed.iter().map(|it| it.label.width()).max().unwrap_or(0).min(width / 2);
        // The opened file's name is on every row or on none.
        let kinds = listed.iter().map(|it| it.kind.len()).max().unwrap_or(0);
        let last_place =
            cx.session.main_source().map(|it| format!("{}:{}", short_name(it.name()), it.line_count()));
        let names_file = column + kinds + last_place.unwrap_or_default().width() + 4 <= width;
        let (has_one_in_use, mut rows) = (listed.iter().any(|it| it.is_in_use), Vec::new());
        let heading = format!(" {} {} {LIBRARIES}", if is_open { "▾" } else { "▸" }, libraries.len());
        let mut fold = (libraries.len() > FEW)
            .then(|| Row::from(theme.line(Role::Muted, heading)).to(Link::Fold(LIBRARIES.into())));
        for (index, entry) in listed.into_iter().enumerate() {
            rows.extend(fold.take_if(|_| index == own));
            let row = Row::lazy(move || line(cx, entry, column, names_file, width)).about(&entry.name);
            let row = row.to(entry.place.clone().map_or(Link::Inert, Link::Place));
            rows.push(row.notable(if has_one_in_use { entry.is_in_use } else { entry.is_changed }));
            rows.extend(entry.shadows.as_ref().map(|(kind, place)| {
                let at = if place.is_some() { " at " } else { "" };
                theme.line(Role::Muted, format!("   shadows the {kind}{at}{}", place_name(place))).into()
            }));
        }
        rows.extend(fold);
        for (names, what) in [(&cx.moment.generated, "generated"), (&cx.moment.predefined, "predefined")] {
            let is_open = page.opened.contains(what);
            let heading = match &names[..] {
                [] => continue,
                [only] => format!("   {}, {what}", only.name()),
                _ => format!(" {} {} {what}", if is_open { "▾" } else { "▸" }, names.len()),
            };
            let link =
                if let [only] = &names[..] { Link::Macro(only.name()) } else { Link::Fold(what.into()) };
            rows.push(Row::from(theme.line(Role::Muted, heading)).to(link));
            rows.extend(names.iter().filter(|_| is_open && names.len() > 1).map(|name| {
                let row = Row::from(theme.line(Role::Text, format!("   {}", name.name())));
                row.to(Link::Macro(name.name())).about(name)
            }));
        }
        page.or_say(rows, " nothing is defined")
    }
}

/// As much of the kind, the place and "in use" as there is room for.
fn line(cx: &Context, entry: &Entry, column: usize, names_file: bool, width: usize) -> Styled {
    let (theme, role) = (cx.theme(), if entry.is_in_use { Role::Strong } else { Role::Text });
    let name =
        join([theme.change_sign(entry.is_changed), theme.line(role, padded(&entry.label, column) + " ")]);
    if let Some(value) = &entry.value {
        let value = theme.form(value, width.saturating_sub(name.width() + 2));
        return join([name, theme.line(Role::Muted, "= "), value]);
    }
    let place = if names_file { place_name(&entry.place) } else { cx.line_name(&entry.place) };
    let version = |(about, mark): (String, &str)| {
        let mark = theme.line(Role::Accent, if entry.is_in_use { mark } else { "" });
        join([name.clone(), theme.line(Role::Muted, about), mark])
    };
    let full = format!("{} {place}", entry.kind).trim_end().to_owned();
    let mut versions = [(full.clone(), " ◀ in use"), (full, " ◀")].into_iter().map(version);
    versions.find(|line| line.width() <= width + 1).unwrap_or_else(|| version((place, " ◀")))
}
