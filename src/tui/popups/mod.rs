//! Popups: lists that cover the lower panes, or all of them, until they are closed.

mod loops;
mod macros;
mod results;
pub(super) mod tree;

use ratatui::layout::Rect;

use super::action::{Action, Hint};
use super::context::Context;
use super::findings;
use super::geometry::inside;
use super::list::{Link, Row};
use super::panes::list::{Content, ListPane, Page};
use super::panes::{MOVE, Pane};
use super::text::{join, spread};
use super::theme::Role;
use super::view::help::help;
use crate::debugger::{Answer, Form, Holder, Hop, Motion, Repairs};
use tree::TreePane;

/// How many lines of an expression's output are kept.
const ANSWER_LINES: usize = 500;

pub(super) enum Popup {
    List(ListPane<Topic>),
    Tree(TreePane),
}

impl Popup {
    pub(super) fn pane(&mut self) -> &mut dyn Pane {
        match self {
            Popup::List(list) => list,
            Popup::Tree(tree) => tree,
        }
    }

    /// With its border.
    pub(super) fn frame(&self, cx: &Context) -> Rect {
        if let Popup::List(list) = self { list.content.frame(cx) } else { cx.geometry.body }
    }
}

/// What a popup lists.
pub(super) enum Topic {
    Help,
    Findings,
    Breakpoints,
    Macros,
    Tests,
    Uses(String),
    /// By its number among the loops.
    Loop(usize),
    /// A piece of code, its way from the source, and the run-time values in it, each with its label.
    Where(Form, Vec<Hop>, Vec<(String, Form, Holder)>),
    /// Its title, and what Enter writes.
    Fix(String, Repairs),
    /// What was typed, and what it gave.
    Answer(String, Answer),
}

impl Topic {
    /// Whether it holds nothing that points into the recording.
    pub(super) fn outlasts_a_reload(&self) -> bool {
        matches!(self, Topic::Help | Topic::Findings | Topic::Breakpoints | Topic::Macros | Topic::Uses(_))
    }

    /// The action that opens it, and so closes it too.
    pub(super) fn action(&self) -> Action {
        match self {
            Topic::Help => Action::Help,
            Topic::Findings => Action::Findings,
            Topic::Breakpoints => Action::Breakpoints,
            Topic::Macros => Action::Macros,
            Topic::Tests => Action::Tests,
            Topic::Uses(_) => Action::Uses,
            Topic::Loop(_) => Action::Loop,
            Topic::Where(..) => Action::Where,
            Topic::Fix(..) => Action::Fix,
            Topic::Answer(..) => Action::Close,
        }
    }

    /// A popup that is about the code leaves the code in sight.
    fn frame(&self, cx: &Context) -> Rect {
        if matches!(self, Topic::Help | Topic::Macros | Topic::Loop(_)) {
            cx.geometry.body
        } else {
            cx.geometry.lower
        }
    }
}

impl Content for Topic {
    fn area(&self, cx: &Context) -> Rect {
        inside(self.frame(cx))
    }

    fn heading(&self, cx: &Context) -> (&'static str, String) {
        match self {
            Topic::Help => ("Help", String::new()),
            Topic::Findings => ("Findings", String::new()),
            Topic::Breakpoints => ("Breakpoints", String::new()),
            Topic::Macros => ("Macros", String::new()),
            Topic::Tests => ("Tests", results::heading(cx)),
            Topic::Uses(name) => ("Uses", format!("of {name}")),
            Topic::Loop(number) => ("Loop", loops::heading(cx, *number)),
            Topic::Where(form, ..) => ("Where from", form.text_within(40)),
            Topic::Fix(title, _) => ("Fix", title.clone()),
            Topic::Answer(text, _) => ("Eval", text.clone()),
        }
    }

    fn rows<'a>(&'a self, page: &Page<'a>) -> Vec<Row<'a>> {
        let (cx, theme, width) = (page.cx, page.cx.theme(), page.width);
        match self {
            Topic::Help => help(&cx.settings, width).into_iter().map(Row::from).collect(),
            Topic::Findings => page.or_say(findings::rows(cx, width), "no errors and no warnings"),
            Topic::Breakpoints => {
                let rows = cx.session.breakpoints().iter().map(|it| {
                    let text =
                        join([theme.line(Role::Breakpoint, "● "), theme.line(Role::Text, it.to_string())]);
                    Row::from(text).to(Link::Breakpoint(it.target.clone()))
                });
                let key = cx.key(Action::ToggleBreakpoint);
                page.or_say(rows.collect(), &format!("none; {key} or :break NAME sets one"))
            }
            Topic::Macros => page.or_say(macros::table(cx, width), "no macro is defined or used"),
            Topic::Uses(name) => page.or_say(macros::uses(page, name), "it is never used"),
            Topic::Tests => {
                let nothing = if cx.session.is_testing() {
                    "starting…"
                } else {
                    "no test has run; an error in the file would keep them from it"
                };
                page.or_say(results::rows(cx, width), nothing)
            }
            Topic::Loop(number) => loops::rows(cx, *number, width, page.height),
            Topic::Where(form, hops, values) => {
                let values = values.iter().map(|(label, value, holder)| {
                    let (label, deed) = (theme.line(Role::Strong, format!("{label} ")), "follow this value");
                    let value = theme.form(value, width.saturating_sub(label.width() + deed.len() + 2));
                    let line = spread(join([label, value]), theme.line(Role::Muted, deed), width);
                    Row::from(line).to(Link::Go(Motion::Origin(*holder)))
                });
                let rows = hops.iter().enumerate().flat_map(|(index, hop)| {
                    let link = hop.step.map(Link::Step).or(hop.place.clone().map(Link::Place));
                    let sign = (if index == 0 { "•" } else { "↳" }, Role::Accent);
                    let mut rows = cx.linked(
                        (sign, &hop.text),
                        (hop.step, &hop.place),
                        link.unwrap_or(Link::Inert),
                        width,
                    );
                    rows[0].is_notable = hop.step.is_some() && hop.step == form.maker();
                    rows
                });
                page.or_say(values.chain(rows).collect(), "nothing is known of it")
            }
            Topic::Fix(_, repairs) => {
                let diff = repairs.diff();
                // The diff's own headings only repeat the file's name, and the context is in Source.
                let lines = diff.lines().filter(|line| {
                    !line.starts_with("--- ") && (page.height > 12 || !line.starts_with([' ', '@']))
                });
                let lines = lines.map(|line| match line.split_at_checked(1) {
                    _ if line.starts_with("+++ ") => theme.line(Role::Title, &line[4..]),
                    Some(("-", code)) => {
                        join([theme.line(Role::Minus, "-"), theme.line(Role::Removed, code)])
                    }
                    Some(("+", code)) => join([theme.line(Role::Plus, "+"), theme.line(Role::Added, code)]),
                    _ => theme.line(Role::Muted, line),
                });
                lines.map(Row::from).collect()
            }
            Topic::Answer(_, Answer { value, output }) => {
                let printed =
                    output.lines().take(ANSWER_LINES).flat_map(|it| theme.paragraph(Role::Muted, it, width));
                let sign = |row| theme.line(Role::Plus, if row == 0 { "⇒ " } else { "  " });
                let value = theme.laid_out(value, width - 2).into_iter().enumerate();
                printed.chain(value.map(|(row, line)| join([sign(row), line]))).map(Row::from).collect()
            }
        }
    }

    fn hints(&self) -> Vec<Hint> {
        use Action::*;
        match self {
            Topic::Help | Topic::Answer(..) => vec![(&[Up, Down], "scroll")],
            Topic::Fix(..) => vec![(&[Select], "apply"), (&[Up, Down], "scroll")],
            Topic::Breakpoints => vec![MOVE, (&[Select], "remove")],
            Topic::Macros => {
                vec![MOVE, (&[Select], "uses"), (&[Definition], "definition"), (&[HideMacro], "hide")]
            }
            Topic::Loop(_) => {
                vec![MOVE, (&[Select], "go"), (&[PreviousTurn, NextTurn], "turn"), (&[RaiseLimits], "go on")]
            }
            _ => vec![MOVE, (&[Select], "go"), (&[Zoom], "zoom")],
        }
    }
}
