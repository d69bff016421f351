//! The code pane: what it shows at a step, its structural cursor, folds, and expansion by hand.

use std::rc::Rc;

use ratatui::layout::Rect;

use super::Stepper;
use crate::debugger::{Direction, Phase, Position};
use crate::machine::Definition;
use crate::syntax::NodeId;
use crate::term::{Origin, Term};
use crate::timeline::{part_at, patched};
use crate::tui::action::Action;
use crate::tui::geometry::Pane;
use crate::tui::text::{Styled, join};
use crate::tui::theme::Role;
use crate::tui::view::code::{BUDGET, CodeView, Emphasis, MARGIN, Subject};

/// Each opening of a `…` lays out four times as much, this many times at most.
const MOST_WIDENINGS: u32 = 3;

/// A call that the user expanded out of order.
pub(super) struct ByHand {
    path: Vec<usize>,
    call: Term,
    result: Term,
}

/// It holds at every step at which the same code is in the same place, unless it would hide the
/// change of another step than its own.
pub(super) struct Fold {
    path: Vec<usize>,
    origin: Origin,
    made_at: Position,
}

/// The form on screen, and its part in focus.
struct Shown {
    form: Term,
    focus: Vec<usize>,
    emphasis: Emphasis,
    replaced: Option<Term>,
}

impl Stepper {
    fn shown(&self) -> Option<Shown> {
        let (moment, visited) = (&self.moment, self.look.visiting.as_ref().map(|visit| &visit.0));
        let view = visited.or(moment.view.as_ref())?;
        let form = (self.look.by_hand.iter()).fold(view.form.clone(), |form, step| {
            patched(&form, vec![(step.path.clone(), step.result.clone())])
        });
        let (focus, emphasis, replaced) = match (self.look.by_hand.last(), &moment.replaced) {
            (Some(step), _) => (&step.path, Emphasis::Added, Some(step.call.clone())),
            _ if visited.is_some() && self.look.frame.is_some() => (&view.focus, Emphasis::Current, None),
            _ if visited.is_some() => (&view.focus, Emphasis::None, None),
            (_, Some(call)) => (&view.focus, Emphasis::Added, Some(call.clone())),
            _ if moment.failure.is_some() => (&view.focus, Emphasis::Failed, None),
            _ if moment.place.is_none() && moment.phase == Phase::Start => {
                (&view.focus, Emphasis::None, None)
            }
            _ => (&view.focus, Emphasis::Current, None),
        };
        Some(Shown { form, focus: focus.clone(), emphasis, replaced })
    }

    pub(super) fn shows_two_sides(&self) -> bool {
        let has_result = self.moment.replaced.is_some() && self.look.visiting.is_none();
        self.is_beside && (has_result || !self.look.by_hand.is_empty())
    }

    /// The title, and what to say after it.
    pub(super) fn code_heading(&self) -> (&'static str, String) {
        let title = match self.moment.phase {
            Phase::Start | Phase::Expansion => "Expansion",
            Phase::Body => "Macro body",
            Phase::Evaluation => "Evaluation",
        };
        let is_partial = self.moment.view.as_ref().is_some_and(|view| view.is_partial);
        let detail = match (&self.look.visiting, &self.moment.title) {
            _ if !self.look.by_hand.is_empty() => format!("{} by hand", self.look.by_hand.len()),
            (Some((_, what)), _) | (None, Some(what)) => what.clone(),
            _ if self.shows_two_sides() => "before and after".into(),
            _ if is_partial => "part of the form".into(),
            _ => String::new(),
        };
        (title, detail)
    }

    /// The form's own view: the whole pane, or its right half.
    pub(super) fn code_area(&self) -> Rect {
        let room = self.geometry().room(Pane::Code);
        let width = if self.shows_two_sides() { room.width / 2 } else { room.width };
        Rect { x: room.right() - width, width, ..room }
    }

    fn code_width(&self) -> usize {
        self.code_area().width.into()
    }

    pub(super) fn code_view(&self) -> Option<CodeView> {
        let shown = self.shown()?;
        let replaced = shown.replaced.clone().filter(|_| !self.shows_two_sides());
        Some(self.lay_out(&Shown { replaced, ..shown }, self.notes(), self.code_width()))
    }

    /// The form before the step, for the left half.
    pub(super) fn view_before(&self) -> Option<CodeView> {
        let Shown { form, focus, replaced, .. } = self.shown().filter(|_| self.shows_two_sides())?;
        let form = patched(&form, vec![(focus.clone(), replaced?)]);
        let shown = Shown { form, focus, emphasis: Emphasis::Removed, replaced: None };
        Some(self.lay_out(&shown, Vec::new(), self.code_width().saturating_sub(1)))
    }

    fn lay_out(&self, shown: &Shown, notes: Vec<Styled>, width: usize) -> CodeView {
        let holds = |fold: &&Fold| {
            let hides_change = shown.focus.starts_with(&fold.path) && fold.made_at != self.moment.position;
            !hides_change && part_at(&shown.form, &fold.path).is_some_and(|part| part.origin() == fold.origin)
        };
        let folded: Vec<Vec<usize>> = self.folds.iter().filter(holds).map(|fold| fold.path.clone()).collect();
        let is_folded_away = folded.iter().any(|path| shown.focus.starts_with(path) && *path != shown.focus);
        let subject = Subject {
            form: &shown.form,
            focus: &shown.focus,
            emphasis: shown.emphasis,
            replaced: shown.replaced.as_ref().filter(|_| !is_folded_away),
            notes,
            folded: &folded,
            budget: BUDGET << (2 * self.look.widenings),
            keeps_outer_forms: self.look.widenings > 0,
        };
        CodeView::new(subject, self.notation(), self.session.sources(), (width, self.room(Pane::Code).1))
    }

    /// What goes under the focus: its value, its error, or the warnings that arise here.
    fn notes(&self) -> Vec<Styled> {
        let (theme, width) = (self.theme(), self.code_width().saturating_sub(MARGIN));
        if self.look.visiting.is_some() || !self.look.by_hand.is_empty() {
            return Vec::new();
        }
        let value = self.moment.value.iter().map(|value| {
            join([theme.line(Role::Plus, "⇒ "), theme.term(value, self.notation(), width.saturating_sub(2))])
        });
        value.chain(self.finding_notes(width)).collect()
    }

    pub(super) fn code_top(&self, view: &CodeView) -> usize {
        self.look.code_top.map_or_else(|| view.top_on_change(), |top| top.min(view.last_top()))
    }

    fn cursor_node(&self, view: &CodeView) -> NodeId {
        self.look.cursor.as_ref().map_or(view.layout.focus, |path| view.layout.node_at(path))
    }

    pub(super) fn selected_code(&self) -> Option<Term> {
        self.selected_forms().into_iter().next()
    }

    /// The code under the cursor, then each form around it.
    pub(super) fn selected_forms(&self) -> Vec<Term> {
        let Some(shown) = self.shown() else { return Vec::new() };
        let mut forms = vec![shown.form];
        for index in self.look.cursor.as_ref().unwrap_or(&shown.focus) {
            let Some(part) = forms.last().and_then(|form| part_at(form, &[*index])) else { break };
            forms.push(part.clone());
        }
        forms.reverse();
        forms
    }

    /// The macro that the cursor names or calls, if the user has moved it; else this step's.
    pub(super) fn selected_macro(&self) -> Option<Rc<Definition>> {
        let pointed =
            self.selection().and_then(|term| self.macro_named(&term.as_name().unwrap_or(term.head_name())));
        let own = self.moment.step.map(|step| self.session.timeline().step(step).definition.clone());
        if self.look.cursor.is_some() || self.focus != Pane::Code { pointed.or(own) } else { own.or(pointed) }
    }

    pub(super) fn macro_named(&self, name: &str) -> Option<Rc<Definition>> {
        let in_scope = self.moment.definitions.iter().map(|entry| &entry.definition);
        let mut macros = in_scope.filter(|it| it.transformer().is_some());
        macros.find(|it| it.name() == name).or_else(|| self.survey.definition(name)).cloned()
    }

    fn is_shown_call(&self, term: &Term) -> bool {
        self.macro_named(&term.head_name()).is_some_and(|definition| self.session.hiding().shows(&definition))
    }

    pub(super) fn put_cursor(&mut self, view: &CodeView, node: NodeId) {
        self.look.code_top = Some(view.top_showing(node, self.code_top(view)));
        self.look.cursor = Some(view.layout.path_of(node));
    }

    /// Moves to the nearest node that is wanted. Returns whether there was one.
    fn move_cursor(
        &mut self,
        direction: Direction,
        is_wanted: impl Fn(&Stepper, &CodeView, NodeId) -> bool,
    ) -> bool {
        self.focus = Pane::Code;
        let Some(view) = self.code_view() else { return false };
        let (mut nodes, here) = (view.nodes(), self.cursor_node(&view));
        if direction == Direction::Backward {
            nodes.reverse();
        }
        let mut beyond = nodes.into_iter().skip_while(|node| *node != here).skip(1);
        let found = beyond.find(|node| is_wanted(self, &view, *node));
        self.put_cursor(&view, found.unwrap_or(here));
        found.is_some()
    }

    /// Stops on lists, and on whatever begins a line, so that every line can be reached.
    pub(super) fn move_by_form(&mut self, direction: Direction) {
        let is_stop = |_: &Stepper, view: &CodeView, node| {
            (view.has_parts(node) && !view.is_marked_atom(node))
                || view.begins_a_line(node)
                || view.is_elided(node)
        };
        if !self.move_cursor(direction, is_stop)
            && (direction == Direction::Forward || !self.reveal_outer_forms())
        {
            self.slide_code(if direction == Direction::Forward { 1 } else { -1 });
        }
    }

    pub(super) fn move_by_piece(&mut self, direction: Direction) {
        self.move_cursor(direction, |_, _, _| true);
    }

    pub(super) fn move_by_call(&mut self, direction: Direction) {
        if !self
            .move_cursor(direction, |stepper, view, node| stepper.is_shown_call(&view.layout.node(node).term))
        {
            let which = if direction == Direction::Forward { "later" } else { "earlier" };
            self.say(format!("this form has no {which} macro call"));
        }
    }

    /// With the cursor on the outermost form that is drawn, draws those around it. Says whether it has.
    fn reveal_outer_forms(&mut self) -> bool {
        let has_more =
            |view: CodeView| self.cursor_node(&view) == NodeId::ROOT && view.layout.levels_left_out() > 0;
        let reveals = self.look.widenings == 0 && self.code_view().is_some_and(has_more);
        self.look.widenings += u32::from(reveals);
        if let Some(view) = self.code_view().filter(|_| reveals) {
            self.put_cursor(&view, self.cursor_node(&view));
        }
        reveals
    }

    pub(super) fn move_outwards(&mut self) {
        self.focus = Pane::Code;
        self.reveal_outer_forms();
        if let Some(view) = self.code_view() {
            self.put_cursor(&view, view.layout.node(self.cursor_node(&view)).parent.unwrap_or(NodeId::ROOT));
        }
    }

    pub(super) fn slide_code(&mut self, rows: isize) {
        if let Some(view) = self.code_view() {
            self.look.code_top = Some(self.code_top(&view).saturating_add_signed(rows).min(view.last_top()));
        }
    }

    pub(super) fn toggle_fold(&mut self) {
        let Some(view) = self.code_view() else { return };
        let here = self.cursor_node(&view);
        let is_container = view.has_parts(here) || view.is_elided(here);
        let node = if is_container { here } else { view.layout.node(here).parent.unwrap_or(here) };
        let (path, origin) = (view.layout.path_of(node), view.layout.node(node).term.origin());
        let was_folded =
            self.folds.extract_if(.., |fold| fold.path == path && fold.origin == origin).count() > 0;
        if !view.is_elided(node) {
            self.folds.push(Fold { path: path.clone(), origin, made_at: self.moment.position });
        } else if !was_folded && self.look.widenings == MOST_WIDENINGS {
            self.say("no more of this form fits; :write FILE saves all of it");
        } else if !was_folded {
            self.look.widenings += 1;
        }
        self.look.cursor = Some(path);
        if let Some(view) = self.code_view() {
            self.put_cursor(&view, self.cursor_node(&view));
        }
    }

    /// The call that `x` means: the one under the cursor, or the first inside it, or the nearest around it.
    fn call_near_cursor(&self, view: &CodeView) -> NodeId {
        let (layout, here) = (&view.layout, self.cursor_node(view));
        let is_operator = layout.node(here).index == 0 && !layout.node(here).term.is_pair();
        let here = layout.node(here).parent.filter(|_| is_operator).unwrap_or(here);
        if self.look.cursor.is_some() && self.macro_named(&layout.node(here).term.head_name()).is_some() {
            return here;
        }
        let inside = view.nodes().into_iter().filter(|node| layout.contains(here, *node));
        let around = std::iter::successors(Some(here), |node| layout.node(*node).parent);
        inside.chain(around).find(|node| self.is_shown_call(&layout.node(*node).term)).unwrap_or(here)
    }

    pub(super) fn expand_by_hand(&mut self) {
        self.focus = Pane::Code;
        let Some(view) = self.code_view() else { return };
        let path = view.layout.path_of(self.call_near_cursor(&view));
        self.look.cursor = Some(path.clone());
        let forms = self.selected_forms();
        let Some((call, around)) = forms.split_first() else { return };
        match self.session.expand_call(call, around) {
            Ok(expanded) => {
                let undo = self.settings.keymap.label(Action::Collapse);
                let caveat = expanded.caveat.map(|caveat| format!("; {caveat}")).unwrap_or_default();
                self.say(format!("expanded {} by hand ({undo} collapses){caveat}", expanded.name));
                self.look.by_hand.push(ByHand { path, call: call.clone(), result: expanded.result });
                self.look.code_top = None;
            }
            Err(why) => self.complain(why),
        }
    }

    /// Undoes the innermost expansion around the cursor, or else the latest, with all made inside it.
    pub(super) fn collapse_by_hand(&mut self) {
        let (steps, cursor) = (&mut self.look.by_hand, self.look.cursor.clone().unwrap_or_default());
        let around = steps.iter().rposition(|step| cursor.starts_with(&step.path));
        let Some(index) = around.or(steps.len().checked_sub(1)) else {
            return self.say("nothing here was expanded by hand");
        };
        let path = steps[index].path.clone();
        steps.extract_if(index.., |step| step.path.starts_with(&path)).for_each(drop);
        (self.look.cursor, self.look.code_top) = (Some(path), None);
    }
}
