//! The panes that are lists: Environment, $ENV, Stack, Output and Processes.

use unicode_width::UnicodeWidthStr;

use super::Stepper;
use crate::debugger::{Direction, Entry, Frame, Phase, Variable};
use crate::machine::{Definition, Level, Meaning};
use crate::syntax::show;
use crate::term::{Symbol, Term};
use crate::tui::geometry::Pane;
use crate::tui::list::{Link, Row, Scroll};
use crate::tui::text::{Styled, blank, counted, join, padded, spread, wrap};
use crate::tui::theme::Role;

/// How much of the end of the output can be scrolled through.
const OUTPUT_BYTES: usize = 32 * 1024;

const PREDEFINED: &str = "predefined macros";

/// A pane's rows, and the one that should be in sight before the user scrolls.
type Listing<'a> = (Vec<Row<'a>>, usize);

impl Stepper {
    pub(super) fn list(&self, pane: Pane) -> (Vec<Row<'_>>, Scroll) {
        let (width, height) = self.room(pane);
        let width = width.saturating_sub(2);
        let (mut rows, notable) = match pane {
            Pane::Environment => (self.variable_rows(width), 0),
            Pane::MacroEnvironment => self.definition_rows(width),
            Pane::Stack => (self.frame_rows(width), self.frame_index()),
            Pane::Output => (self.output_rows(width), usize::MAX),
            Pane::Processes => (self.process_rows(width), 0),
            Pane::Code | Pane::Source => (Vec::new(), 0),
        };
        if rows.is_empty() {
            let nothing = match pane {
                Pane::Environment => " no variables",
                Pane::Stack => "no calls",
                Pane::Output => "nothing printed so far",
                Pane::Processes => "no process is running",
                _ => " nothing is defined",
            };
            rows.push(self.theme().line(Role::Muted, nothing).into());
        }
        let top = if notable < height { 0 } else { notable - height / 2 };
        (rows, self.look.scrolls.get(&pane).copied().unwrap_or(Scroll { top, cursor: Some(notable) }))
    }

    pub(super) fn selected_row(&self, pane: Pane) -> Option<Row<'_>> {
        let (mut rows, scroll) = self.list(pane);
        scroll.selected(&rows, self.room(pane).1).map(|index| rows.swap_remove(index))
    }

    /// Changes a list's cursor or its top. In the stack, the cursor picks the frame.
    pub(super) fn scroll_list<T>(
        &mut self,
        pane: Pane,
        change: impl FnOnce(&mut Scroll, &[Row<'_>], usize) -> T,
    ) -> T {
        let (rows, mut scroll) = self.list(pane);
        let result = change(&mut scroll, &rows, self.room(pane).1);
        drop(rows);
        self.look.scrolls.insert(pane, scroll);
        if let Some(index) = scroll.cursor.filter(|index| pane == Pane::Stack && *index != self.frame_index())
        {
            self.pick_frame(index);
        }
        result
    }

    pub(super) fn move_in_list(&mut self, pane: Pane, direction: Direction) {
        self.scroll_list(pane, |scroll, rows, height| {
            scroll.step(rows, height, direction == Direction::Forward)
        });
    }

    pub(super) fn slide_list(&mut self, pane: Pane, by: isize) {
        self.scroll_list(pane, |scroll, rows, height| scroll.slide(rows, height, by));
    }

    fn pick_frame(&mut self, index: usize) {
        let scrolls = std::mem::take(&mut self.look).scrolls;
        self.look.scrolls.extend(scrolls.get_key_value(&Pane::Stack));
        if let Some(frame) = self.moment.frames.get(index).filter(|_| index > 0) {
            let (variables, view) = self.session.inspect(frame);
            let of_macro = || Some(self.session.timeline().view(frame.step?, self.session.hiding(), false));
            self.look.visiting = view.or_else(of_macro).map(|view| (view, format!("at {}", frame.name)));
            (self.look.frame, self.look.pointed) = (Some((index, variables)), frame.place);
        }
        self.update_watches();
    }

    fn change_sign(&self, is_changed: bool) -> Styled {
        self.theme().line(Role::Changed, if is_changed { "*" } else { " " })
    }

    /// A label and a value on one row; or, once opened, the value in full under the label.
    fn value_rows<'a>(&'a self, label: Styled, key: String, value: &'a Term, width: usize) -> Vec<Row<'a>> {
        let (theme, notation) = (self.theme(), self.notation());
        let is_open = self.opened.contains(&key);
        let head = Row::lazy(move || match is_open {
            true => join([label.clone(), theme.line(Role::Muted, "▾")]),
            false => join([label.clone(), theme.term(value, notation, width.saturating_sub(label.width()))]),
        });
        let lines =
            if is_open { theme.laid_out(value, notation, width.saturating_sub(3)) } else { Vec::new() };
        let body = lines.into_iter().map(|line| Row::from(join([blank(3).into(), line])));
        std::iter::once(head.to(Link::Fold(key)).about(value)).chain(body).collect()
    }

    fn variable_rows(&self, width: usize) -> Vec<Row<'_>> {
        let (theme, mut rows) = (self.theme(), Vec::new());
        for watch in &self.watches {
            let label = join([
                theme.line(Role::Accent, "◆"),
                theme.code(&watch.text, self.notation()),
                theme.line(Role::Muted, " ⇒ "),
            ]);
            match &watch.value {
                Ok(value) => {
                    rows.extend(self.value_rows(label, format!("watch {}", watch.text), value, width))
                }
                Err(why) => rows.push(join([label, theme.line(Role::Muted, why)]).into()),
            }
        }
        let variables = self.look.frame.as_ref().map_or(&self.moment.variables, |frame| &frame.1);
        let name = |variable: &Variable| {
            show(&variable.name, self.notation()) + if variable.is_shadowed { " (outer)" } else { "" }
        };
        let column =
            variables.iter().map(|variable| name(variable).width()).max().unwrap_or(0).min(width / 2);
        for variable in variables {
            let role = if variable.is_shadowed { Role::Muted } else { Role::Strong };
            let label = join([
                self.change_sign(variable.is_changed),
                theme.line(role, padded(&name(variable), column) + "  "),
            ]);
            rows.extend(self.value_rows(
                label,
                format!("variable {}", name(variable)),
                &variable.value,
                width,
            ));
        }
        // The code pane has one line for the value. Here it can be opened, copied and asked about.
        let is_wanted = |value: &&Term| self.focus == Pane::Environment || value.size() as usize > width / 4;
        if let Some(value) =
            self.moment.value.as_ref().filter(is_wanted).filter(|_| self.look.frame.is_none())
        {
            rows.extend(self.value_rows(theme.line(Role::Plus, " ⇒ "), "value".into(), value, width));
        }
        if !self.moment.around.is_empty() && self.look.frame.is_none() {
            let names: Vec<String> =
                self.moment.around.iter().map(|name| show(name, self.notation())).collect();
            let line = join([
                theme.line(Role::Muted, " around the call: "),
                theme.line(Role::Text, names.join(" ")),
            ]);
            rows.extend(wrap(line, width, 3, 8).into_iter().map(Row::from));
        }
        if self.has_processes() && self.room(Pane::Processes).1 == 0 {
            rows.extend((!rows.is_empty()).then(|| theme.line(Role::Border, "┄".repeat(width)).into()));
            rows.extend(self.process_rows(width));
        }
        rows
    }

    fn definition_rows(&self, width: usize) -> Listing<'_> {
        let theme = self.theme();
        let (listed, predefined): (Vec<&Entry>, Vec<&Entry>) = self
            .moment
            .definitions
            .iter()
            .partition(|it| it.definition.level != Level::Predefined || it.is_in_use);
        let column =
            listed.iter().map(|it| label_of(&it.definition).width()).max().unwrap_or(0).min(width / 3);
        // The opened file's name is on every row or on none.
        let kinds = listed.iter().map(|it| kind_of(&it.definition).len()).max().unwrap_or(0);
        let file = self.main_file().map_or(0, |file| self.place_name(Some(file.pos(usize::MAX))).width());
        let names_file = column + kinds + file + 4 <= width;
        let (mut rows, mut in_use, mut changed) = (Vec::new(), None, None);
        for entry in listed {
            in_use = in_use.or(entry.is_in_use.then_some(rows.len()));
            changed = changed.or(entry.is_changed.then_some(rows.len()));
            let name = &entry.definition.name;
            let link = name.origin().pos().map_or(Link::Inert, Link::Place);
            rows.push(
                Row::lazy(move || self.definition_line(entry, column, names_file, width))
                    .to(link)
                    .about(name),
            );
            rows.extend(
                self.shadowed_by(entry)
                    .map(|what| Row::from(theme.line(Role::Muted, format!("   shadows {what}")))),
            );
        }

        let mut names: Vec<&str> = self.session.dialect().predefined_macros();
        names.extend(predefined.iter().map(|entry| entry.definition.name()));
        if !names.is_empty() {
            let is_open = self.opened.contains(PREDEFINED);
            let heading = format!(" {} {} predefined", if is_open { "▾" } else { "▸" }, names.len());
            rows.push(Row::from(theme.line(Role::Muted, heading)).to(Link::Fold(PREDEFINED.into())));
            names.sort_unstable();
            rows.extend(names.into_iter().filter(|_| is_open).map(|name| {
                Row::lazy(move || theme.line(Role::Text, format!("   {name}")))
                    .to(Link::Macro(Symbol::new(name)))
                    .about(&Term::symbol(name))
            }));
        }
        (rows, in_use.or(changed).unwrap_or(0))
    }

    fn shadowed_by(&self, entry: &Entry) -> Option<String> {
        let is_same_kind = |earlier: &&Definition| {
            earlier.transformer().is_some() || entry.definition.transformer().is_some()
        };
        match entry.definition.shadows.as_deref().filter(is_same_kind) {
            Some(earlier) if earlier.level != Level::Predefined => {
                Some(format!("the {} at {}", kind_of(earlier), self.place_name(earlier.name.origin().pos())))
            }
            earlier => (earlier.is_some() || entry.shadows_predefined).then(|| "the predefined macro".into()),
        }
    }

    /// As much of the kind, the place and "in use" as there is room for.
    fn definition_line(&self, entry: &Entry, column: usize, names_file: bool, width: usize) -> Styled {
        let (theme, definition) = (self.theme(), &entry.definition);
        let role = if entry.is_in_use { Role::Strong } else { Role::Text };
        let name = join([
            self.change_sign(entry.is_changed),
            theme.line(role, padded(&label_of(definition), column) + " "),
        ]);
        if let Meaning::Variable(value) = &definition.meaning {
            let value = theme.term(value, self.notation(), width.saturating_sub(name.width() + 2));
            return join([name, theme.line(Role::Muted, "= "), value]);
        }
        let place = definition.name.origin().pos();
        let place = if names_file { self.place_name(place) } else { self.line_name(place) };
        let version = |(about, mark): (String, &str)| {
            let mark = theme.line(Role::Accent, if entry.is_in_use { mark } else { "" });
            join([name.clone(), theme.line(Role::Muted, about), mark])
        };
        let full = format!("{} {place}", kind_of(definition)).trim_end().to_owned();
        let mut versions = [(full.clone(), " ◀ in use"), (full, " ◀")].into_iter().map(version);
        versions.find(|line| line.width() <= width + 1).unwrap_or_else(|| version((place, " ◀")))
    }

    fn frame_rows(&self, width: usize) -> Vec<Row<'_>> {
        let theme = self.theme();
        let line = move |frame: &Frame| {
            let place = self.place_name(frame.place);
            let place = theme.line(
                Role::Muted,
                place.rfind(':').filter(|_| width < 50).map_or(place.as_str(), |colon| &place[colon..]),
            );
            let is_named_by_its_form = frame.step.is_some();
            let name = theme.line(
                Role::Strong,
                if is_named_by_its_form { String::new() } else { format!("{} ", frame.name) },
            );
            let form = theme.term(
                &frame.form,
                self.notation(),
                width.saturating_sub(name.width() + place.width() + 1),
            );
            spread(join([name, form]), place, width)
        };
        let frames = self.moment.frames.iter().map(|frame| {
            Row::lazy(move || line(frame)).to(frame.step.map_or(Link::Inert, Link::Step)).about(&frame.form)
        });
        let more = self.moment.depth.saturating_sub(self.moment.frames.len());
        frames
            .chain((more > 0).then(|| theme.line(Role::Muted, format!("… and {more} more")).into()))
            .collect()
    }

    fn output_rows(&self, width: usize) -> Vec<Row<'_>> {
        let (theme, output) = (self.theme(), self.session.output(&self.moment));
        let kept = if self.focus == Pane::Output { OUTPUT_BYTES } else { OUTPUT_BYTES / 8 };
        let start =
            (output.len().saturating_sub(kept)..).find(|start| output.is_char_boundary(*start)).unwrap_or(0);
        let earlier =
            (start > 0).then(|| theme.line(Role::Muted, format!("… after {}", counted(start, "byte"))));
        let lines = output[start..]
            .lines()
            .flat_map(|line| wrap(theme.line(Role::Text, line.replace('\t', "    ")), width, 0, usize::MAX));
        earlier.into_iter().chain(lines).map(Row::from).collect()
    }

    fn process_rows(&self, width: usize) -> Vec<Row<'_>> {
        let theme = self.theme();
        let Some(thread) = self.moment.thread.as_ref().filter(|_| self.moment.phase != Phase::Start) else {
            return Vec::new();
        };
        let mail =
            if thread.mailbox.is_empty() { "empty".into() } else { counted(thread.mailbox.len(), "message") };
        let mut rows = vec![
            Row::from(join([theme.line(Role::Strong, &thread.name), theme.line(Role::Accent, " running")])),
            theme.line(Role::Muted, format!("  mailbox: {mail}")).into(),
        ];
        for (number, message) in (1..).zip(&thread.mailbox) {
            rows.extend(self.value_rows(
                theme.line(Role::Muted, format!("  {number} ")),
                format!("message {number}"),
                message,
                width,
            ));
        }
        rows.extend(thread.others.iter().map(|other| Row::lazy(move || theme.line(Role::Muted, other))));
        rows
    }
}

fn label_of(definition: &Definition) -> String {
    match definition.meaning {
        Meaning::Function { arity } => format!("{}/{arity}", definition.name()),
        _ => definition.name().to_owned(),
    }
}

fn kind_of(definition: &Definition) -> &'static str {
    match (&definition.meaning, definition.level) {
        (Meaning::Macro(_), Level::Local) => "local macro",
        (Meaning::Macro(_), Level::File) => "macro",
        (Meaning::Macro(_), Level::Imported) => "imported",
        (Meaning::Macro(_), Level::Predefined) => "predefined",
        (Meaning::Function { .. }, _) => "function",
        (Meaning::Variable(_), _) => "variable",
        (Meaning::Record, _) => "record",
        (Meaning::Binding, _) => "binding",
    }
}
