//! The Environment pane, with the user's watches, and the Processes pane. Both list values that open.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::list::{Content, Page};
use crate::debugger::{Evaluation, Form, Holder, Phase, Variable};
use crate::tui::context::Context;
use crate::tui::geometry::PaneId;
use crate::tui::list::{Link, Row};
use crate::tui::text::{Styled, blank, counted, join, padded, wrap};
use crate::tui::theme::Role;

#[derive(Default)]
pub(crate) struct Environment {
    /// Each expression as it was typed, and its value at this step.
    pub(crate) watches: Vec<(String, Result<Form, String>)>,
    /// The index and the variables of the frame that is picked in the stack.
    pub(super) frame: Option<(usize, Vec<Variable>)>,
}

impl Environment {
    /// The frame on show, and its variables.
    fn variables<'a>(&'a self, cx: &'a Context) -> (usize, &'a [Variable]) {
        self.frame.as_ref().map_or((0, &cx.moment.variables), |(frame, variables)| (*frame, variables))
    }

    /// The variables that an expression uses, each with where its value is.
    pub(crate) fn used_in<'a>(
        &'a self,
        code: &'a Form,
        cx: &'a Context,
    ) -> impl Iterator<Item = (&'a Variable, Holder)> {
        let (frame, variables) = self.variables(cx);
        let used = variables.iter().enumerate().filter(|(_, it)| !it.is_shadowed && code.mentions(&it.name));
        used.filter_map(move |(index, it)| {
            Some((it, held(cx, &it.value, Holder::Variable { frame, index })?))
        })
    }

    pub(crate) fn update_watches(&mut self, frame: usize, cx: &mut Context) {
        for (text, value) in &mut self.watches {
            *value = cx.session.evaluate(text, frame).and_then(Evaluation::finish_briefly).map(|it| it.value);
        }
    }
}

impl Content for Environment {
    fn area(&self, cx: &Context) -> Rect {
        cx.geometry.room(PaneId::Environment)
    }

    fn heading(&self, cx: &Context) -> (&'static str, String) {
        let frame = self.frame.as_ref().and_then(|frame| cx.moment.frames.get(frame.0));
        ("Environment", frame.map(|frame| format!("of {}", frame.name)).unwrap_or_default())
    }

    fn rows<'a>(&'a self, page: &Page<'a>) -> Vec<Row<'a>> {
        let (cx, theme, width, mut rows) = (page.cx, page.cx.theme(), page.width, Vec::new());
        for (text, value) in &self.watches {
            let code = theme.code(text, cx.session.language());
            let label = join([theme.line(Role::Accent, "◆"), code, theme.line(Role::Muted, " ⇒ ")]);
            match value {
                Ok(value) => rows.extend(value_rows(page, label, format!("watch {text}"), (value, None))),
                Err(why) => rows.push(join([label, theme.line(Role::Muted, why)]).into()),
            }
        }
        let (frame, variables) = self.variables(cx);
        let failing = cx.moment.failure.as_ref().filter(|_| frame == 0).and(cx.moment.expression.as_ref());
        let name = |it: &Variable| it.name.text() + if it.is_shadowed { " (outer)" } else { "" };
        let column = variables.iter().map(|it| name(it).width()).max().unwrap_or(0).min(width / 2);
        for (index, variable) in variables.iter().enumerate() {
            let role = if variable.is_shadowed { Role::Muted } else { Role::Strong };
            let label = theme.line(role, padded(&name(variable), column) + "  ");
            let label = join([theme.change_sign(variable.is_changed), label]);
            let (value, first) = ((&variable.value, Some(Holder::Variable { frame, index })), rows.len());
            rows.extend(value_rows(page, label, format!("variable {}", name(variable)), value));
            rows[first].is_notable = failing.is_some_and(|code| code.mentions(&variable.name));
        }
        // The code pane has one line for the value. Here it can be opened, copied and asked about.
        let is_wanted = |value: &&Form| cx.focus == PaneId::Environment || value.size() as usize > width / 4;
        if let Some(value) = cx.moment.value.as_ref().filter(is_wanted).filter(|_| self.frame.is_none()) {
            rows.extend(value_rows(
                page,
                theme.line(Role::Plus, " ⇒ "),
                "value".into(),
                (value, Some(Holder::Result)),
            ));
        }
        if !cx.moment.around.is_empty() && self.frame.is_none() {
            let names = theme.line(Role::Text, cx.moment.around.join(" "));
            let line = join([theme.line(Role::Muted, " around the call: "), names]);
            rows.extend(wrap(line, width, 3, 8).into_iter().map(Row::from));
        }
        if cx.moment.has_processes() && cx.geometry.room(PaneId::Processes).is_empty() {
            rows.extend(
                (!rows.is_empty()).then(|| theme.line(Role::Border, "┄".repeat(width.min(12))).into()),
            );
            rows.extend(Processes.rows(page));
        }
        page.or_say(rows, " no variables")
    }
}

/// `holder`, unless the value is code that a macro was given, whose origin says more.
fn held(cx: &Context, value: &Form, holder: Holder) -> Option<Holder> {
    let is_code = cx.moment.phase != Phase::Evaluation && (cx.moment.phase != Phase::Body || value.is_code());
    (!is_code).then_some(holder)
}

/// A label and a value on one row; or, once opened, the value in full under the label.
fn value_rows<'a>(
    page: &Page<'a>,
    label: Styled,
    key: String,
    (value, holder): (&'a Form, Option<Holder>),
) -> Vec<Row<'a>> {
    let (theme, width, is_open) = (page.cx.theme(), page.width, page.opened.contains(&key));
    let head = Row::lazy(move || match is_open {
        true => join([label.clone(), theme.line(Role::Muted, "▾")]),
        false => join([label.clone(), theme.form(value, width.saturating_sub(label.width()))]),
    });
    let lines = if is_open { theme.laid_out(value, width.saturating_sub(3)) } else { Vec::new() };
    let body = lines.into_iter().map(|line| Row::from(join([blank(3).into(), line])));
    let mut head = head.to(Link::Fold(key)).about(value);
    head.holder = holder.and_then(|holder| held(page.cx, value, holder));
    std::iter::once(head).chain(body).collect()
}

#[derive(Default)]
pub(super) struct Processes;

impl Content for Processes {
    fn area(&self, cx: &Context) -> Rect {
        cx.geometry.room(PaneId::Processes)
    }

    fn heading(&self, _: &Context) -> (&'static str, String) {
        ("Processes", String::new())
    }

    fn rows<'a>(&'a self, page: &Page<'a>) -> Vec<Row<'a>> {
        let theme = page.cx.theme();
        let Some(process) = &page.cx.moment.process else {
            return page.or_say(Vec::new(), "no process is running");
        };
        let mail = if process.mailbox.is_empty() {
            "empty".into()
        } else {
            counted(process.mailbox.len(), "message")
        };
        let mut rows = vec![
            Row::from(join([theme.line(Role::Strong, &process.name), theme.line(Role::Accent, " running")])),
            theme.line(Role::Muted, format!("  mailbox: {mail}")).into(),
        ];
        for (number, message) in (1..).zip(&process.mailbox) {
            let label = theme.line(Role::Muted, format!("  {number} "));
            rows.extend(value_rows(
                page,
                label,
                format!("message {number}"),
                (message, Some(Holder::Message(number - 1))),
            ));
        }
        rows.extend(process.others.iter().map(|other| Row::lazy(move || theme.line(Role::Muted, other))));
        rows
    }
}
