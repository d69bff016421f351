//! Everything there is to show about one step. It depends on the step alone, not on the way there.

use std::rc::Rc;

use super::environment::{self, Entry, Variable};
use super::written::Written;
use super::{Frame, Position, Session};
use crate::debugger::{Finding, Form, Range, Source, StepKey, summary};
use crate::machine::{Event, EventKind, Failure, Machine, RootKind, Scope, Site, Space};
use crate::term::{StepId, Term};
use crate::timeline::{View, find, part_at};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Phase {
    #[default]
    Start,
    Expansion,
    /// An evaluation step inside a macro's body.
    Body,
    Evaluation,
}

/// A form with one part in focus.
pub(crate) struct Excerpt {
    pub(crate) form: Form,
    /// The index of a part at each level.
    pub(crate) focus: Vec<usize>,
    /// Whether `form` is only a part of a much larger one.
    pub(crate) is_partial: bool,
}

/// The running process, for a dialect that has them.
pub(crate) struct Process {
    /// The first process is 0.
    pub(crate) id: u32,
    pub(crate) name: String,
    pub(crate) mailbox: Vec<Form>,
    /// The other live processes and what each is doing.
    pub(crate) others: Vec<String>,
    pub(crate) other_ids: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Moment {
    pub(crate) position: Position,
    pub(crate) phase: Phase,
    /// This expansion step, or the one whose body this is.
    pub(crate) step: Option<StepKey>,
    /// The macro of an expansion step, or the function just entered.
    pub(crate) name: Option<String>,
    /// The form around the step. The focus is a macro's result, a call that failed or is about to be
    /// expanded, or the expression being evaluated. `None` for an empty program.
    pub(crate) code: Option<Excerpt>,
    /// What the form is, if not one of the program's: "of swap" for its body, "expanded for show-all".
    pub(crate) title: Option<String>,
    /// The call that the focus has replaced.
    pub(crate) replaced: Option<Form>,
    /// The expression that is being evaluated, fully expanded.
    pub(crate) expression: Option<Form>,
    /// The value of the expression in focus.
    pub(crate) value: Option<Form>,
    /// The step that made the expression in focus, for an evaluation step.
    pub(crate) maker: Option<StepKey>,
    /// What Source marks: the call that the user wrote, or the expression.
    pub(crate) place: Option<Range>,
    /// The pattern of the macro's clause that matched, or else the macro's name in its definition. For
    /// generated code that runs, its place in the template.
    pub(crate) clause: Option<Range>,
    /// What this step did, in words.
    pub(crate) summary: String,
    pub(crate) variables: Vec<Variable>,
    /// The run-time variables bound around the macro call.
    pub(crate) around: Vec<String>,
    /// `$ENV`, apart from the predefined macros that are not in use.
    pub(crate) definitions: Vec<Entry>,
    /// The names of the predefined macros, sorted.
    pub(crate) predefined: Vec<Form>,
    /// The names of those that they have defined for this program.
    pub(crate) generated: Vec<Form>,
    /// Innermost first; `depth` says how many there are in all.
    pub(crate) frames: Vec<Frame>,
    pub(crate) depth: usize,
    /// The length of the output so far; see `Session::output`.
    pub(crate) printed: usize,
    pub(crate) process: Option<Process>,
    /// The error that this step is.
    pub(crate) failure: Option<Rc<Finding>>,
}

impl Moment {
    /// Whether there is more to say of processes than that one runs.
    pub(crate) fn has_processes(&self) -> bool {
        self.process.as_ref().is_some_and(|it| !it.others.is_empty() || !it.mailbox.is_empty())
    }
}

fn view_of(site: &Site, focus: &Term) -> View {
    let found =
        [focus, &site.form].into_iter().find_map(|form| find(&site.unit.form, form, site.occurrence.into()));
    match found {
        Some(focus) => View { form: site.unit.form.clone(), focus, is_partial: false },
        None => View { form: site.form.clone(), focus: Vec::new(), is_partial: true },
    }
}

impl Session {
    pub(crate) fn moment(&mut self) -> Rc<Moment> {
        if let Some(moment) = &self.moment {
            return moment.clone();
        }
        let mut moment = Moment { position: self.position(), ..Moment::default() };
        match self.timeline().step_at(self.cursor) {
            _ if self.cursor == 0 => self.describe_start(&mut moment),
            Some(id) => self.describe_expansion(&mut moment, id),
            None => {
                let (earlier, machine) = (
                    self.recording.timeline.machine_at(self.cursor - 1),
                    self.recording.timeline.machine_at(self.cursor),
                );
                if let Some(event) = machine.event() {
                    self.describe_evaluation(&mut moment, &earlier, &machine, event);
                }
            }
        }
        // A failure with no step of its own shows at the step before it.
        let is_here = |tick| {
            tick == self.cursor
                || (moment.phase != Phase::Body && self.counted_at_or_before(tick) == self.cursor)
        };
        // A crash shows where it happens, and again where another process fails for it.
        let shows = |failure: &Failure| {
            let heard = failure.fault.crash().and(failure.fault.trace());
            is_here(self.timeline().tick_of_failure(failure)) || heard.is_some_and(|it| is_here(it.tick))
        };
        if let Some(failure) = self.timeline().log().failures.iter().position(shows) {
            let finding = self.recording.explain(failure);
            moment.summary.clone_from(&finding.message);
            moment.failure = Some(finding);
        } else if let (Phase::Expansion, Some(id)) = (moment.phase, moment.step) {
            moment.summary = self.word_step(id.0);
        }
        self.moment.insert(Rc::new(moment)).clone()
    }

    /// What the program has printed up to this step.
    pub(crate) fn output(&self, moment: &Moment) -> &str {
        self.timeline().log().output.get(..moment.printed).unwrap_or_default()
    }

    /// An expression, or a part of it, in its written surroundings.
    pub(super) fn written_site(&self, site: &Site, focus: &Term) -> Written {
        self.written_view(site, focus, view_of(site, focus))
    }

    fn is_foreign(&self, site: &Site) -> bool {
        let file = site.unit.form.origin().written_at().and_then(|pos| self.sources().file_of(pos));
        file.is_some_and(|file| self.language_of(&Source(file)).is_none())
    }

    fn written_view(&self, site: &Site, focus: &Term, core: View) -> Written {
        if !self.is_foreign(site) {
            return self.written(core, site.occurrence.into());
        }
        // Code in another language has no forms, only the places of the function and the expression.
        let form = Term::list([focus.clone()]).with_origin(site.unit.form.origin());
        Written { view: View { form, focus: vec![0], is_partial: false }, is_part: false }
    }

    pub(super) fn excerpt(&self, View { form, focus, is_partial }: View) -> Excerpt {
        Excerpt { form: self.form(&form), focus, is_partial }
    }

    /// Step 0 shows the form in which the first step will happen.
    fn describe_start(&self, moment: &mut Moment) {
        let first =
            self.numbering.shown().first().copied().filter(|id| self.timeline().step(*id).evaluated == 0);
        let whole = |form: &Term| View { form: form.clone(), focus: Vec::new(), is_partial: false };
        moment.code = first
            .map(|id| self.view_of_step(id, false))
            .or_else(|| self.timeline().form(0).map(|it| whole(&it.form)))
            .map(|view| self.excerpt(view));
        moment.place = self.range(first.and_then(|id| self.timeline().step(id).place));
        if let Some(form) = self.timeline().form(0) {
            environment::list_definitions(self, moment, &form.scope, None, None);
        }
        moment.summary = match first {
            Some(id) => format!(
                "nothing has happened yet; the first step expands {}",
                self.timeline().step(id).definition.name()
            ),
            None if !self.timeline().is_complete() || self.numbering.total(self.timeline()) > 0 => {
                "nothing has happened yet".into()
            }
            None if self.timeline().steps().is_empty() => "there is nothing to expand or run".into(),
            None => "only predefined macros are called here, and they are hidden".into(),
        };
    }

    fn describe_expansion(&self, moment: &mut Moment, id: StepId) {
        let (timeline, step) = (self.timeline(), self.timeline().step(id));
        moment.phase = Phase::Expansion;
        (moment.step, moment.name) = (Some(StepKey(id)), Some(step.definition.name().to_owned()));
        moment.code = Some(self.excerpt(self.view_of_step(id, true)));
        moment.title = timeline.host(id).map(|host| match timeline.log().roots[step.root.index()].kind {
            RootKind::Body => format!("code that {} runs", timeline.step(host).definition.name()),
            _ => format!("expanded for {}", timeline.step(host).definition.name()),
        });
        moment.replaced = step.after.as_ref().map(|_| self.form(&step.before));
        moment.place = self.range(step.place);
        let clauses = step.definition.transformer().map(|it| it.clauses()).unwrap_or_default();
        let pattern = step.clause.and_then(|clause| clauses.get(clause as usize)?.origin().pos());
        moment.clause = self.range(pattern.or(step.definition.name.origin().pos()));

        moment.variables = environment::variables(self, &step.bindings, &self.machine().store, 1, None);
        moment.around = environment::names_around(&step.scope, self);
        let earlier = self
            .numbering
            .rank(id)
            .and_then(|rank| self.numbering.shown().get((rank as usize).checked_sub(2)?));
        // What evaluation has defined in the meantime was marked at its own step.
        let earlier = match earlier.map_or(0, |id| timeline.step(*id).evaluated) < step.evaluated {
            true => Some(&step.scope),
            false => earlier.map(|id| self.scope_after(*id)).or(timeline.form(0).map(|form| &form.scope)),
        };
        environment::list_definitions(self, moment, self.scope_after(id), earlier, Some(&step.definition));
        self.list_macro_calls(moment, id);
        moment.printed = step.printed;
    }

    /// A step's own scope; or, if its result is a definition, the next scope, which holds it.
    fn scope_after(&self, id: StepId) -> &Scope {
        let (log, step) = (self.timeline().log(), self.timeline().step(id));
        let next_root = log.roots.get(log.roots.partition_point(|root| root.tick < step.last_tick));
        let next_step = log.steps.get(log.steps.partition_point(|it| it.tick <= step.last_tick));
        let next = match (next_root, next_step) {
            (Some(root), step) if step.is_none_or(|step| root.tick < step.tick) => &root.scope,
            (_, Some(step)) => &step.scope,
            _ => &self.machine().scope,
        };
        let name = step.after.as_ref().and_then(|form| form.nth(1)).map(|name| name.car().unwrap_or(name));
        let defined = name.and_then(|name| {
            next.get(name.as_symbol()?, Space::Operator).filter(|it| it.name.origin() == name.origin())
        });
        if defined.is_some() { next } else { &step.scope }
    }

    fn describe_evaluation(&self, moment: &mut Moment, earlier: &Machine, machine: &Machine, event: &Event) {
        let host = self.timeline().body_of(self.cursor);
        let definition = host.map(|id| &self.timeline().step(id).definition);
        (moment.phase, moment.step) =
            (if host.is_some() { Phase::Body } else { Phase::Evaluation }, host.map(StepKey));
        let (focus, new) = match &event.kind {
            EventKind::Enter { lambda, clause, .. } => {
                moment.name = lambda.name.map(|name| name.to_string());
                let clause = &lambda.clauses.list[*clause];
                // Marking all of a function would say less than marking its parameters.
                let head =
                    if lambda.clauses.list.len() > 1 { clause.form.car() } else { event.site.form.nth(1) };
                let placed =
                    std::iter::successors(head, |part| part.car()).find(|it| it.origin().pos().is_some());
                let focus = if self.is_foreign(&event.site) { Some(&clause.form) } else { placed.or(head) };
                (focus.unwrap_or(&event.site.form), clause.names.slots().len())
            }
            EventKind::Match { form, bound, .. } => (form, *bound),
            _ => (&event.site.form, 0),
        };
        let mut view = view_of(&event.site, focus);
        // A compiler that makes the lambda up from a definition makes its parameters up too.
        let is_whole = |part: &Term| {
            part.origin() == event.site.form.origin() && part.size() > focus.size() && part.nth(1).is_some()
        };
        if matches!(event.kind, EventKind::Enter { .. })
            && part_at(&view.form, &view.focus).is_some_and(is_whole)
        {
            view.focus.push(1);
        }
        let written = self.written_view(&event.site, focus, view);
        moment.place =
            self.range(written.focus().origin().written_at().or_else(|| self.place_of_tick(machine)));
        let template =
            written.focus().descendants().take(2).find_map(|it| it.origin().step().and(it.origin().pos()));
        moment.clause = self.range(template.filter(|_| written.focus().origin().step().is_some()));
        moment.summary = self.word_event(machine, event, &written);
        moment.maker = written.focus().origin().step().or(focus.origin().step()).map(StepKey);
        moment.code = Some(self.excerpt(written.view));
        moment.expression = Some(self.form(&event.site.form));
        moment.title = definition.map(|definition| format!("of {}", definition.name()));
        moment.value = summary::event_value(event).map(|value| self.form(&machine.store.snapshot(value)));
        let mutated = Some(&earlier.store).filter(|_| machine.effects() != earlier.effects());
        moment.variables = environment::variables(self, &event.env, &machine.store, new, mutated);
        let ((_, scope), (_, earlier_scope)) = (self.surroundings(machine), self.surroundings(earlier));
        moment.around = environment::names_around(&scope, self);
        environment::list_definitions(self, moment, &scope, Some(&earlier_scope), definition);
        self.list_calls(moment, machine, (&event.site, &event.env), self.start_of_calls());
        moment.printed = machine.printed();
        moment.process = self.dialect().thread(machine).map(|it| Process {
            name: it.name,
            mailbox: it.mailbox.iter().map(|message| self.form(message)).collect(),
            others: it.others,
            id: machine.thread,
            other_ids: it.other_ids,
        });
    }
}
