//! Motions that the user may want to take back: to a finding, a maker, a turn of a loop or a link.

use super::Stepper;
use crate::debugger::{Direction, Holder, Motion, Phase, Range};
use crate::tui::action::Action;
use crate::tui::findings::sign_of;
use crate::tui::geometry::PaneId;
use crate::tui::list::Link;
use crate::tui::popups::Topic;

/// The most variables of one expression that `w` offers to follow.
const LISTED_VALUES: usize = 6;

impl Stepper {
    pub(super) fn jump(&mut self, motion: Motion) {
        if self.trail.last() != Some(&self.cx.session.position()) {
            self.trail.push(self.cx.session.position());
        }
        self.reset_panes();
        self.go(motion);
    }

    pub(super) fn jump_back(&mut self) {
        if self.panes.source.pointed.is_some() {
            return self.act(Action::Close);
        }
        let here = self.cx.session.position();
        match std::iter::from_fn(|| self.trail.pop()).find(|position| *position != here) {
            Some(position) => self.go(Motion::To(position)),
            None => self.cx.say("there is no jump to take back"),
        }
    }

    pub(super) fn follow(&mut self, link: Link) {
        match link {
            Link::Inert | Link::Fold(_) => {}
            Link::Step(step) => self.follow(Link::Go(Motion::Step(step))),
            Link::Go(motion) => {
                self.popup = None;
                self.jump(motion);
            }
            Link::Frame(index) => {
                let step = self.cx.moment.frames.get(index).and_then(|frame| frame.step);
                self.follow(step.map_or(Link::Inert, Link::Step));
            }
            Link::FoldedFrames => {
                self.cx.session.unfold_frames();
                self.catch_up();
                self.panes.reset_frame(&mut self.cx);
            }
            Link::Place(place) => self.point_at(place),
            Link::Macro(name) => self.open(Topic::Uses(name)),
            Link::Breakpoint(target) => drop(self.cx.session.remove_breakpoint(&target)),
            Link::Finding(index) => self.show_finding(index),
            Link::Loop(number) => self.open(Topic::Loop(number)),
            Link::Test { name, has_failed } => self.run_test(&name, has_failed),
            Link::Action(action) => self.perform(action),
        }
    }

    /// Marks a place in Source until the next step.
    pub(super) fn point_at(&mut self, place: Range) {
        (self.panes.source.pointed, self.panes.source.cursor) = (Some(place), None);
        (self.popup, self.is_zoomed) = (None, false);
        self.arrange();
        if self.cx.geometry.room(PaneId::Source).is_empty() {
            self.cx.focus = PaneId::Source;
        }
    }

    /// For a run-time value, goes to the step that computed or sent it. For code, lists its way from the source.
    pub(super) fn explain_selection(&mut self) {
        let (cx, is_pointing) = (&self.cx, self.panes.is_pointing(&self.cx));
        let crash =
            cx.moment.failure.as_ref().and_then(|it| it.position).filter(|it| *it < cx.moment.position);
        if let Some(position) = crash.filter(|_| !is_pointing) {
            return self.jump(Motion::To(position));
        }
        let followed = cx.session.followed().filter(|_| !is_pointing).map(|_| Holder::Followed);
        if let Some(holder) = self.panes.get(cx.focus).holder(cx).or(followed) {
            return self.follow_value(holder);
        }
        let Some(form) = self.panes.selection(cx) else { return self.cx.say("nothing is selected") };
        let code = cx.moment.expression.as_ref().filter(|_| !is_pointing).unwrap_or(&form);
        let is_running = !self.panes.code.is_as_written() && matches!(cx.focus, PaneId::Code | PaneId::Stack);
        let used =
            self.panes.environment.content.used_in(code, cx).filter(|_| is_running).take(LISTED_VALUES);
        let result =
            cx.moment.value.clone().filter(|_| !is_pointing).map(|it| ("⇒".into(), it, Holder::Result));
        let values: Vec<_> =
            used.map(|(it, holder)| (it.name.text(), it.value.clone(), holder)).chain(result).collect();
        match values[..] {
            [(.., holder)] if cx.moment.failure.is_some() && !is_pointing => self.follow_value(holder),
            _ => {
                let hops = cx.session.origin_of(&form, self.panes.code.is_as_written());
                self.open(Topic::Where(form, hops, values));
            }
        }
    }

    fn follow_value(&mut self, holder: Holder) {
        self.cx.focus = PaneId::Code;
        self.jump(Motion::Origin(holder));
    }

    pub(super) fn visit_maker(&mut self) {
        let of_selection = self.panes.selection(&self.cx).and_then(|form| form.maker());
        match of_selection.or(self.cx.moment.maker.filter(|_| !self.panes.is_pointing(&self.cx))) {
            Some(step) if self.cx.session.position_of(step) == self.cx.moment.position => {
                self.cx.say("this step made it")
            }
            Some(step) => self.jump(Motion::Step(step)),
            None => self.cx.say("no macro made this"),
        }
    }

    /// Goes round at either end.
    pub(super) fn visit_finding(&mut self, direction: Direction) {
        let (findings, here) = (self.cx.session.findings(), self.cx.session.position());
        if findings.is_empty() {
            return self.cx.say("there are no errors and no warnings");
        }
        let before = findings.partition_point(|found| found.position.is_some_and(|it| it < here));
        let through = findings.partition_point(|found| found.position.is_some_and(|it| it <= here));
        let index = match direction {
            Direction::Forward => self.cx.finding.map_or(through, |index| index + 1),
            Direction::Backward => self.cx.finding.unwrap_or(before) + findings.len() - 1,
        };
        self.show_finding(index % findings.len());
    }

    fn show_finding(&mut self, index: usize) {
        let Some(finding) = self.cx.session.findings().get(index).cloned() else { return };
        let message = format!("{} of {}: {}", index + 1, self.cx.session.findings().len(), finding.message);
        let link =
            finding.position.map(|it| Link::Go(Motion::To(it))).or(finding.place.clone().map(Link::Place));
        self.popup = None;
        if finding.position.is_none() {
            self.reset_panes();
            finding.place.iter().for_each(|place| self.panes.code.show_faulty(place, &self.cx));
        }
        self.follow(link.unwrap_or(Link::Inert));
        (self.cx.finding, self.cx.notice) = (Some(index), Some((sign_of(&*finding).1, message)));
    }

    /// Shows the fix of the finding here, or else of the next one that has a fix.
    pub(super) fn offer_fix(&mut self) {
        let (all, here) = (self.cx.session.findings(), self.cx.findings());
        let fixable = || (0..all.len()).filter(|index| all[*index].fix.is_some());
        let own = here.iter().find_map(|it| fixable().find(|index| std::ptr::eq(*it, &*all[*index])));
        let next = fixable()
            .find(|index| all[*index].position >= Some(self.cx.moment.position))
            .or(fixable().next());
        let Some((index, fix)) =
            own.or(next.filter(|_| here.is_empty())).and_then(|it| Some((it, all[it].fix.clone()?)))
        else {
            return self.cx.say(if here.is_empty() {
                "no finding has a fix"
            } else {
                "no fix was proved for this finding"
            });
        };
        self.show_finding(index);
        match self.cx.session.repairs(&fix) {
            Ok(repairs) => self.open(Topic::Fix(fix.title, repairs)),
            Err(why) => self.cx.complain(format!("the fix is: {}; but {why}", fix.title)),
        }
    }

    pub(super) fn run_test(&mut self, name: &str, goes_to_failure: bool) {
        if let Err(why) = self.cx.session.run_test(name) {
            return self.cx.complain(why);
        } else if goes_to_failure {
            self.cx.session.go(Motion::Failure);
        }
        self.cx.focus = PaneId::Code;
        self.start_afresh();
    }

    /// Records the test that the cursor is in, or else lists them all.
    pub(super) fn choose_test(&mut self) {
        let line = self.panes.source.line_cursor(&self.cx).filter(|_| self.cx.focus == PaneId::Source);
        let line = line.map(|it| it.file.range(it.file.line_span(it.line)));
        let place =
            line.or(self.cx.moment.place.clone().filter(|_| self.cx.moment.phase == Phase::Expansion));
        match place.and_then(|place| self.cx.session.test_at(&place)) {
            Some(name) => self.run_test(&name, false),
            None if self.cx.session.test_names().is_empty() => self.cx.say("this file has no tests"),
            None => {
                self.cx.session.run_all_tests();
                self.open(Topic::Tests);
            }
        }
    }

    pub(super) fn with_loop(&mut self, act: impl FnOnce(&mut Stepper, usize)) {
        match self.cx.session.nearest_loop() {
            Some(number) => act(self, number),
            None => self.cx.say("there is no loop: every expansion ends"),
        }
    }

    pub(super) fn visit_turn(&mut self, number: usize, direction: Direction) {
        let Some((_, endless)) = self.cx.session.loops().nth(number) else { return };
        let (turns, key) = (endless.starts.len(), self.cx.key(Action::RaiseLimits));
        match self.cx.session.neighbouring_turn(endless, direction) {
            Some(index) => {
                self.go(Motion::Step(endless.starts[index]));
                self.cx.say(format!("turn {} of {turns}: {}", index + 1, self.cx.moment.summary));
            }
            None if direction == Direction::Backward => self.cx.say("there is no earlier turn"),
            None if endless.has_limit => {
                self.cx.say(format!("this is the last turn before the limit; {key} goes on past it"))
            }
            None => self.cx.say("this is the last turn: nothing new comes after it"),
        }
    }
}
