//! The code pane: what it shows at a step, and how much room that needs.

mod cursor;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position as Point, Rect, Size};

use super::{Pane, Reply, STEP, size};
use crate::debugger::Direction::{Backward, Forward};
use crate::debugger::{Excerpt, Form, LayoutOptions, Node, Phase, Position, Range, Source};
use crate::tui::action::{Action, Hint};
use crate::tui::context::Context;
use crate::tui::findings;
use crate::tui::geometry::PaneId;
use crate::tui::text::{Styled, join, put, put_all};
use crate::tui::theme::Role;
use crate::tui::view::code::{CodeView, Emphasis, MARGIN};
use crate::tui::view::frame::Heading;
use crate::tui::view::source::NARROW;

/// How many nodes are laid out until the user opens a `…`.
const BUDGET: usize = 1500;

/// As many for a vast call that has failed, so that what is said under it stays in sight.
const FAILED_BUDGET: usize = 30;

/// The width that code is given if it has no room at its fair share.
const COMFORTABLE: usize = 72;

/// A call that the user expanded out of order.
struct ByHand {
    path: Vec<usize>,
    call: Form,
    result: Form,
}

/// It holds at every step at which the same code is in the same place, unless it would hide the
/// change of another step than its own.
struct Fold {
    path: Vec<usize>,
    form: Form,
    made_at: Position,
}

/// The form on screen, and its part in focus.
struct Shown {
    form: Form,
    focus: Vec<usize>,
    emphasis: Emphasis,
    replaced: Option<Form>,
}

#[derive(Default)]
pub(crate) struct CodePane {
    /// Whether a call is shown beside its result, and not above it.
    is_beside: bool,
    folds: Vec<Fold>,
    /// A path in the form on screen; `None` rests on the step's focus, unseen.
    cursor: Option<Vec<usize>>,
    top: Option<usize>,
    /// `None` until the user scrolls sideways.
    left: Option<usize>,
    /// How many times a `…` was opened.
    widenings: u32,
    by_hand: Vec<ByHand>,
    /// A form shown in place of the step's own, and what it is.
    visiting: Option<(Excerpt, Emphasis, String)>,
}

impl CodePane {
    pub(super) fn reset(&mut self) {
        *self = CodePane {
            is_beside: self.is_beside,
            folds: std::mem::take(&mut self.folds),
            ..CodePane::default()
        };
    }

    pub(crate) fn has_cursor(&self) -> bool {
        self.cursor.is_some()
    }

    /// Whether it shows a form of the source, before any step.
    pub(crate) fn is_as_written(&self) -> bool {
        matches!(self.visiting, Some((_, Emphasis::None | Emphasis::Failed, _)))
    }

    pub(crate) fn shows_two_sides(&self, cx: &Context) -> bool {
        let has_result = cx.moment.replaced.is_some() && self.visiting.is_none();
        self.is_beside && (has_result || !self.by_hand.is_empty())
    }

    pub(super) fn show_frame(&mut self, code: Excerpt, name: &str) {
        self.visiting = Some((code, Emphasis::Current, format!("at {name}")));
    }

    /// Shows the form that is written on a line, with the cursor there. Says whether there is one.
    pub(super) fn show_written(&mut self, file: &Source, line: usize, cx: &Context) -> bool {
        let Some(code) = cx.session.written_at(file, file.line_span(line)) else { return false };
        self.by_hand.clear();
        (self.visiting, self.top) = (Some((code, Emphasis::None, "as written".into())), None);
        if let Some(view) = self.view(cx) {
            let is_on_line = |node: &Node| view.layout.form(*node).starts_on(file, line);
            self.put_cursor(&view, view.layout.nodes().into_iter().find(is_on_line).unwrap_or(Node::ROOT));
        }
        true
    }

    /// Shows the written form in which a finding is.
    pub(crate) fn show_faulty(&mut self, place: &Range, cx: &Context) {
        let code =
            cx.session.source(&place.file).and_then(|file| cx.session.written_at(&file, file.bytes(place)));
        self.visiting = code.map(|code| (code, Emphasis::Failed, "as written".into()));
    }

    fn shown(&self, cx: &Context) -> Option<Shown> {
        let moment = &cx.moment;
        let code = self.visiting.as_ref().map(|visit| &visit.0).or(moment.code.as_ref())?;
        let form =
            self.by_hand.iter().fold(code.form.clone(), |form, it| form.with_part(&it.path, &it.result));
        let (focus, emphasis, replaced) = match (self.by_hand.last(), &self.visiting, &moment.replaced) {
            (Some(step), ..) => (&step.path, Emphasis::Added, Some(step.call.clone())),
            (_, Some(visit), _) => (&code.focus, visit.1, None),
            (.., Some(call)) => (&code.focus, Emphasis::Added, Some(call.clone())),
            _ if moment.failure.is_some() => (&code.focus, Emphasis::Failed, None),
            _ if moment.place.is_none() && moment.phase == Phase::Start => {
                (&code.focus, Emphasis::None, None)
            }
            _ => (&code.focus, Emphasis::Current, None),
        };
        Some(Shown { form, focus: focus.clone(), emphasis, replaced })
    }

    /// The form's own view: the whole pane, or its right half.
    fn area(&self, cx: &Context) -> Rect {
        let room = cx.geometry.room(PaneId::Code);
        let width = if self.shows_two_sides(cx) { room.width / 2 } else { room.width };
        Rect { x: room.right() - width, width, ..room }
    }

    fn view(&self, cx: &Context) -> Option<CodeView> {
        let (shown, width) = (self.shown(cx)?, self.area(cx).width.into());
        let replaced = shown.replaced.clone().filter(|_| !self.shows_two_sides(cx));
        Some(self.lay_out(&Shown { replaced, ..shown }, self.notes(width, cx), width, cx))
    }

    /// The form before the step, for the left half.
    fn view_before(&self, cx: &Context) -> Option<CodeView> {
        let Shown { form, focus, replaced, .. } = self.shown(cx).filter(|_| self.shows_two_sides(cx))?;
        let form = form.with_part(&focus, &replaced?);
        let shown = Shown { form, focus, emphasis: Emphasis::Removed, replaced: None };
        Some(self.lay_out(&shown, Vec::new(), self.area(cx).width.saturating_sub(1).into(), cx))
    }

    fn lay_out(&self, shown: &Shown, notes: Vec<Styled>, width: usize, cx: &Context) -> CodeView {
        let holds = |fold: &&Fold| {
            let hides_change = shown.focus.starts_with(&fold.path) && fold.made_at != cx.moment.position;
            !hides_change && shown.form.part(&fold.path).is_some_and(|part| part.has_origin_of(&fold.form))
        };
        let folded: Vec<Vec<usize>> = self.folds.iter().filter(holds).map(|fold| fold.path.clone()).collect();
        let is_folded_away = folded.iter().any(|path| shown.focus.starts_with(path) && *path != shown.focus);
        let is_vast = |focus: Form| focus.size() as usize > BUDGET / 4;
        let is_vast_failure =
            shown.emphasis == Emphasis::Failed && shown.form.part(&shown.focus).is_some_and(is_vast);
        let options = LayoutOptions {
            width: width.saturating_sub(MARGIN).max(8),
            height: self.area(cx).height.into(),
            focus: &shown.focus,
            isolates_focus: matches!(shown.emphasis, Emphasis::Added | Emphasis::Removed),
            replaced: shown.replaced.as_ref().filter(|_| !is_folded_away),
            folded: &folded,
            budget: (if is_vast_failure { FAILED_BUDGET } else { BUDGET }) << (2 * self.widenings),
            keeps_outer_forms: self.widenings > 0,
            may_overflow: self.left.is_some(),
        };
        let mut view =
            CodeView::new(cx.session.lay_out(&shown.form, &options), shown.emphasis, notes, &options);
        view.left = self.left.unwrap_or(0).min(view.overflow());
        view
    }

    /// What goes under the focus: its value, its error, or the warnings that arise here.
    fn notes(&self, width: usize, cx: &Context) -> Vec<Styled> {
        let (theme, width) = (cx.theme(), width.saturating_sub(MARGIN));
        match &self.visiting {
            _ if !self.by_hand.is_empty() => return Vec::new(),
            Some((_, Emphasis::Failed, _)) => return findings::notes(cx, width),
            Some(_) => return Vec::new(),
            None => {}
        }
        let value = |it| join([theme.line(Role::Plus, "⇒ "), theme.form(it, width.saturating_sub(2))]);
        cx.moment.value.iter().map(value).chain(findings::notes(cx, width)).collect()
    }

    fn top(&self, view: &CodeView) -> usize {
        self.top.map_or_else(|| view.top_on_change(), |top| top.min(view.last_top()))
    }

    fn heading(&self, cx: &Context, hidden: (usize, usize)) -> Heading {
        let title = match cx.moment.phase {
            Phase::Start | Phase::Expansion => "Expansion",
            Phase::Body => "Macro body",
            Phase::Evaluation => "Evaluation",
        };
        let detail = match (&self.visiting, &cx.moment.title) {
            _ if !self.by_hand.is_empty() => format!("{} by hand", self.by_hand.len()),
            (Some((.., what)), _) | (None, Some(what)) => what.clone(),
            _ if self.shows_two_sides(cx) => "before and after".into(),
            _ if cx.session.shows_core() && cx.moment.phase == Phase::Evaluation => "core forms".into(),
            _ if cx.moment.code.as_ref().is_some_and(|code| code.is_partial) => "part of the form".into(),
            _ => String::new(),
        };
        Heading { title, detail, hidden }
    }
}

impl Pane for CodePane {
    fn perform(&mut self, action: Action, cx: &mut Context) -> Reply {
        match action {
            Action::Down => self.move_by_form(Forward, cx),
            Action::Up => self.move_by_form(Backward, cx),
            Action::NextPiece => drop(self.move_cursor(Forward, cx, |_, _| true)),
            Action::PreviousPiece => drop(self.move_cursor(Backward, cx, |_, _| true)),
            Action::Enclosing => self.move_outwards(cx),
            Action::NextCall => self.move_by_call(Forward, cx),
            Action::PreviousCall => self.move_by_call(Backward, cx),
            Action::Select => self.toggle_fold(cx),
            Action::Expand => self.expand_by_hand(cx),
            Action::Collapse => self.collapse_by_hand(cx),
            Action::Beside => {
                self.is_beside = !self.is_beside;
                if self.is_beside && !self.shows_two_sides(cx) {
                    cx.say("expansion steps will show before beside after");
                }
            }
            _ => return Reply::Ignored,
        }
        Reply::Done
    }

    fn slide(&mut self, rows: isize, cx: &Context) {
        if let Some(view) = self.view(cx) {
            self.top = Some(self.top(&view).saturating_add_signed(rows).min(view.last_top()));
        }
    }

    fn pan(&mut self, columns: isize, cx: &Context) {
        self.left = Some(self.left.unwrap_or(0).saturating_add_signed(columns));
        self.left = self.view(cx).map(|view| view.left).filter(|left| *left > 0);
    }

    /// That of the step's own form, so that the borders stay put while the user looks around.
    fn need(&self, cx: &Context) -> Option<Size> {
        let (plain, room) = (CodePane::default(), cx.geometry.room(PaneId::Code));
        let (shown, width) =
            (plain.shown(cx).filter(|_| !self.shows_two_sides(cx))?, usize::from(room.width));
        let notes = plain.notes(width, cx);
        let (has_notes, view) = (notes.len() > 1, plain.lay_out(&shown, notes, width, cx));
        // Source shows running code too, and may give way. At an expansion step it has the template.
        let body = usize::from(cx.geometry.body.width);
        let is_running = matches!(cx.moment.phase, Phase::Body | Phase::Evaluation);
        let most = if is_running { body * 2 / 3 - 1 } else { body.saturating_sub(NARROW + 3) };
        let unbroken =
            || CodePane { left: Some(0), ..CodePane::default() }.lay_out(&shown, Vec::new(), width, cx);
        let typed = view
            .layout
            .typed_width()
            .or_else(|| shown.replaced.is_none().then(unbroken)?.layout.typed_width());
        let typed = typed.map(|it| it + MARGIN).filter(|it| *it <= most);
        let wanted = match typed {
            Some(typed) if !has_notes => typed,
            _ if view.last_top() > 0 || view.overflow() > 0 && typed.is_none() => {
                width.max(COMFORTABLE.min(most))
            }
            _ => width,
        };
        Some(size(wanted.max(typed.unwrap_or(0)), view.rows()))
    }

    fn click(&mut self, point: Point, is_focused: bool, cx: &Context) -> Reply {
        let area = self.area(cx);
        let Some(view) = self.view(cx).filter(|_| area.contains(point)) else { return Reply::Done };
        let top = self.top(&view);
        let Some(node) = view.node_at(top, (point.x - area.x).into(), (point.y - area.y).into()) else {
            return Reply::Done;
        };
        let path = view.layout.path_of(node);
        self.top = Some(top);
        Reply::of_click(self.cursor.replace(path.clone()) == Some(path) && is_focused)
    }

    fn selection(&self, cx: &Context) -> Option<Form> {
        self.selected_forms(cx).into_iter().next()
    }

    fn hints(&self, _: &Context) -> Vec<Hint> {
        use Action::*;
        vec![
            STEP,
            (&[PreviousPiece, NextPiece], "piece"),
            (&[Expand, Collapse], "expand"),
            (&[Where], "where from"),
            (&[Select], "fold"),
            (&[PreviousCall, NextCall], "call"),
            (&[Definition], "definition"),
            (&[Copy], "copy"),
        ]
    }

    fn draw(&self, _: bool, cx: &Context, buffer: &mut Buffer) -> Heading {
        let (theme, area, own) = (cx.theme(), cx.geometry.room(PaneId::Code), self.area(cx));
        let Some(view) = self.view(cx) else {
            put(buffer, area, 0, &theme.line(Role::Muted, "  there is no code here"));
            return self.heading(cx, (0, 0));
        };
        let (top, cursor) = (self.top(&view), self.cursor.as_ref().map(|path| view.layout.node_at(path)));
        put_all(buffer, own, &view.paint(top, cursor, cx));
        if let Some(before) = self.view_before(cx) {
            let left = Rect { width: area.width - own.width - 1, ..area };
            let moved = top as isize - view.top_on_change() as isize;
            let top = before.top_on_change().saturating_add_signed(moved).min(before.last_top());
            put_all(buffer, left, &before.paint(top, None, cx));
            let rule = vec![theme.line(Role::Border, "│"); area.height.into()];
            put_all(buffer, Rect { x: left.right(), width: 1, ..area }, &rule);
        }
        self.heading(cx, (top, view.last_top().saturating_sub(top)))
    }
}
