//! The loop view: an endless expansion as a chain, two of its turns, and the size of its calls.

use ratatui::style::Modifier;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use crate::debugger::{Finding, Loop, Turn};
use crate::tui::action::Action;
use crate::tui::context::Context;
use crate::tui::findings::{explanation, hint_lines};
use crate::tui::list::{Link, Row};
use crate::tui::text::{Styled, blank, join, padded, spread};
use crate::tui::theme::{Role, Theme};
use crate::tui::view::chart::chart;

/// How many nodes of each turn's call are drawn, and how many of their differences are marked.
const TURN_NODES: usize = 80;
const DIFFERENCES: usize = 50;

const CHART_ROWS: usize = 10;

pub(super) fn heading(cx: &Context, number: usize) -> String {
    let Some((finding, endless)) = cx.session.loops().nth(number) else { return String::new() };
    let among = match cx.session.loops().count() {
        1 => String::new(),
        count => format!("{} of {count} · ", number + 1),
    };
    let turn = match cx.session.turns_begun(endless) {
        turn @ 1.. if finding.position >= Some(cx.moment.position) => {
            format!(" · turn {turn} of {}", endless.starts.len())
        }
        _ => String::new(),
    };
    format!("{among}{}{turn}", finding.code)
}

pub(super) fn rows(cx: &Context, number: usize, width: usize, height: usize) -> Vec<Row<'_>> {
    let Some((finding, endless)) = cx.session.loops().nth(number) else { return Vec::new() };
    let plain = |lines: Vec<Styled>| lines.into_iter().map(Row::from).collect::<Vec<_>>();
    let mut sections = [
        plain(cx.sentence(("↻", Role::Error), Role::Strong, &finding.message, width)),
        chain_rows(cx, endless, width),
        plain(comparison(cx.theme(), endless, width)),
        Vec::new(),
        plain(causes(cx, finding, endless, width)),
        onward_rows(cx, number, endless, width),
    ];
    // The chart gets the room that the rest leaves.
    let spare = height.saturating_sub(sections.iter().map(|rows| rows.len() + 1).sum());
    sections[3] = plain(size_chart(cx, endless, width, spare.clamp(2, CHART_ROWS)));
    let sections: Vec<_> = sections.into_iter().filter(|rows| !rows.is_empty()).collect();
    let has_gaps = sections.iter().map(|rows| rows.len() + 1).sum::<usize>() <= height + 1;
    let gap = |index: usize| (has_gaps && index > 0).then(|| Row::from(Styled::default()));
    sections.into_iter().enumerate().flat_map(|(index, rows)| gap(index).into_iter().chain(rows)).collect()
}

/// Why it does not end, and what to do about it.
pub(super) fn causes(cx: &Context, finding: &Finding, endless: &Loop, width: usize) -> Vec<Styled> {
    let causes =
        endless.sentences.iter().flat_map(|it| cx.sentence(("·", Role::Muted), Role::Text, it, width));
    causes.chain(explanation(cx, finding, width)).chain(hint_lines(cx, finding, width)).collect()
}

fn chain_rows<'a>(cx: &Context, endless: &Loop, width: usize) -> Vec<Row<'a>> {
    let (theme, last) = (cx.theme(), endless.turn.len().saturating_sub(1));
    let column = endless.turn.iter().map(|link| link.name.width()).max().unwrap_or(0);
    let links = endless.turn.iter().enumerate().map(|(index, link)| {
        let arrow = match index {
            _ if !endless.is_closed => " • ",
            _ if last == 0 => " ↺ ",
            0 => "╭▶ ",
            _ if index == last => "╰─ ",
            _ => "│  ",
        };
        let line = join([
            theme.line(Role::Accent, format!("  {arrow}")),
            theme.line(Role::Strong, padded(&link.name, column + 2)),
            theme.line(Role::Text, link.clause.map(|it| format!("clause {it}  ")).unwrap_or_default()),
            cx.step_and_place(link.step, &link.place),
        ]);
        Row::from(line).to(link.step.map(Link::Step).or(link.place.clone().map(Link::Place))).at(&link.place)
    });
    let outline =
        endless.is_closed.then(|| cx.sentence((" ", Role::Text), Role::Accent, &endless.outline, width));
    outline.into_iter().flatten().map(Row::from).chain(links).collect()
}

fn comparison(theme: &Theme, endless: &Loop, width: usize) -> Vec<Styled> {
    let Some([earlier, later]) = &endless.comparison else { return Vec::new() };
    let title =
        endless.differing_turns().map_or("Two turns: the same call", |_| "Two turns, and what differs");
    let earlier = marked(theme, earlier, ("-", Role::Minus, Role::Removed), width);
    let later = marked(theme, later, ("+", Role::Plus, Role::Added), width);
    [vec![theme.line(Role::Title, title)], earlier, later].concat()
}

/// A call with its changes marked. If it takes one line, carets under it point them out.
fn marked(theme: &Theme, turn: &Turn, (sign, ink, mark): (&str, Role, Role), width: usize) -> Vec<Styled> {
    let drawn = turn.call.layout(width - 4, TURN_NODES, turn.changes.first().map_or(&[], Vec::as_slice));
    let nodes: Vec<_> = turn.changes.iter().take(DIFFERENCES).map(|path| drawn.node_at(path)).collect();
    let (mut lines, mut carets) = (Vec::new(), String::new());
    for line in &drawn.lines {
        let mut text = Styled::from(vec![theme.span(ink, format!("  {sign} ")), blank(line.indent)]);
        for span in &line.spans {
            let is_marked = nodes.iter().any(|node| drawn.contains(*node, span.node));
            let style = theme[Role::from(span.class)];
            let style =
                if is_marked { style.patch(theme[mark]).add_modifier(Modifier::UNDERLINED) } else { style };
            text.push_span(Span::styled(span.text.clone(), style));
            carets += &if is_marked { "^" } else { " " }.repeat(span.text.width());
        }
        lines.push(text);
    }
    if lines.len() == 1 && carets.contains('^') && mark == Role::Added {
        lines.push(theme.line(ink, format!("    {}", carets.trim_end())));
    }
    lines
}

fn size_chart(cx: &Context, endless: &Loop, width: usize, height: usize) -> Vec<Styled> {
    let [(first, _), .., (last, _)] = endless.sizes[..] else { return Vec::new() };
    let sizes: Vec<u32> = endless.sizes.iter().map(|size| size.1).collect();
    let span = match cx.session.rank(first) {
        Some(_) => format!("from {} to {}", cx.step_name(first), cx.step_name(last)),
        None => "by step".into(),
    };
    let title = cx.theme().line(Role::Title, format!("Size of the call in nodes, {span}"));
    std::iter::once(title).chain(chart(&sizes, width.min(100), height, cx.theme())).collect()
}

/// The ways on from here: past the limit, or to another loop.
fn onward_rows<'a>(cx: &'a Context, number: usize, endless: &Loop, width: usize) -> Vec<Row<'a>> {
    let go_on = cx.theme().line(Role::Accent, "  Go on past the limit, with all limits doubled");
    let go_on = endless.has_limit.then(|| Row::from(go_on).to(Link::Action(Action::RaiseLimits)));
    let others = cx.session.loops().enumerate().filter(|other| other.0 != number).map(
        |(other, (finding, endless))| {
            let name =
                move || cx.theme().line(Role::Accent, format!("  Loop {}: {}", other + 1, endless.outline));
            Row::lazy(move || spread(name(), cx.step_and_place(None, &finding.place), width))
                .to(Link::Loop(other))
        },
    );
    go_on.into_iter().chain(others).collect()
}
