//! Opening a file again after it changed, on the step that corresponds to the old one.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::motion::{Motion, Progress, Travel};
use super::{LineMark, Request, Session};
use crate::analysis;
use crate::debugger::Kind;
use crate::machine::Fault;
use crate::term::{Name, SourceKind, SymbolOwner, Term};

/// How a top-level form is known again: by its operator and the name that it defines.
type Key = (Name, Name);

fn key(form: &Term) -> Key {
    (form.head_name(), form.nth(1).map(|name| name.as_name().unwrap_or(name.head_name())).unwrap_or_default())
}

/// What a program was before a reload.
#[derive(Clone)]
pub(super) struct Earlier {
    program: Vec<Term>,
    findings: Vec<(Kind, String)>,
    /// Keeps the program's symbols alive.
    _symbols: Rc<SymbolOwner>,
}

/// What a reload has changed.
pub(crate) struct Changes {
    /// How many top-level forms expand to something else.
    pub(crate) forms: usize,
    /// The kinds and messages of the findings that are new, and of those that are gone.
    pub(crate) came: Vec<(Kind, String)>,
    pub(crate) went: Vec<(Kind, String)>,
}

/// The items of `these` that have no equal left among `those`.
fn without(these: &[(Kind, String)], those: &[(Kind, String)]) -> Vec<(Kind, String)> {
    let mut counts: FxHashMap<&str, isize> = FxHashMap::default();
    those.iter().for_each(|it| *counts.entry(&it.1).or_default() += 1);
    let is_left = |it: &&(Kind, String)| {
        counts.get_mut(&*it.1).is_none_or(|count| std::mem::replace(count, *count - 1) <= 0)
    };
    these.iter().filter(is_left).cloned().collect()
}

/// Where the cursor was, in terms that outlast an edit.
pub(super) enum Anchor {
    /// So many steps into the form with this key and this number among its like; failing that, into
    /// the form at the same index.
    Form { key: Key, among: usize, index: usize, steps: u64 },
    /// This evaluation step, in a dialect that evaluates after all expansion.
    Evaluation(u64),
}

impl Session {
    /// Reads everything again, keeping the place, the hiding and the breakpoints. If a file cannot be
    /// read as it stands, this says why and changes nothing.
    pub(crate) fn reload(&mut self) -> Result<(), String> {
        let now = (!self.records_unasked() && self.recording.is_searched()).then(|| Earlier {
            program: self.timeline().log().program.clone(),
            findings: self.messages(),
            _symbols: self.context().symbols.clone(),
        });
        let earlier = now.or(self.before_reload.clone());
        self.reopen(&self.request.clone())?;
        self.before_reload = earlier;
        Ok(())
    }

    fn messages(&self) -> Vec<(Kind, String)> {
        self.findings().iter().map(|finding| (finding.kind, finding.message.clone())).collect()
    }

    /// Records an expression with the file's definitions, and goes to its first step. Without one, goes
    /// back to the file's own run.
    pub(crate) fn run(&mut self, expression: Option<&str>) -> Result<(), String> {
        if let Some(text) = expression {
            crate::syntax::read_text(text, self.dialect().notation()).map_err(|error| error.message)?;
        } else if self.context().file().is_none() {
            return Err("no file is open".into());
        }
        self.reopen(&Request {
            expression: expression.map(str::to_owned),
            records_file: true,
            tests: None,
            ..self.request.clone()
        })?;
        self.go(if expression.is_some() { Motion::Expression } else { Motion::First });
        Ok(())
    }

    /// The same under other options, such as higher limits.
    pub(super) fn reopen(&mut self, request: &Request) -> Result<(), String> {
        let mut new = Session::open(request).map_err(|error| error.to_string())?;
        let mut revision = self.timeline().revision(new.timeline());
        revision.take_if(|it| !it.is_readable(self.timeline()));
        if request.path().is_some() && revision.is_none() {
            self.check_syntax(&new).map_err(|fault| {
                let place =
                    fault.place().and_then(|pos| new.sources().locate(pos)).map(|place| format!("{place}: "));
                place.unwrap_or_default() + &analysis::message(new.machine(), &fault)
            })?;
        }
        new.shows_core = self.shows_core;
        new.breakpoints = std::mem::take(&mut self.breakpoints);
        new.travel = match self.travel.take() {
            Some(returning @ Travel::Returning(_)) => Some(returning),
            _ => self.anchor().map(Travel::Returning),
        };
        let old = std::mem::replace(self, new);
        self.recording.follow(old.recording, revision);
        self.set_hiding(old.numbering.hiding().clone());
        Ok(())
    }

    /// Reads, for `new`, the opened file and the user's other files in its language.
    fn check_syntax(&self, new: &Session) -> Result<(), Fault> {
        let context = new.context();
        let others =
            self.sources().all().into_iter().filter(|file| file.kind() == SourceKind::User).filter_map(
                |file| {
                    let path = file.path().filter(|path| {
                        crate::dialect::by_extension(path).is_some_and(|it| it.id() == context.dialect.id())
                    })?;
                    // One that was broken before is not half typed now.
                    self.context().forms(&file).ok().and_then(|_| context.project.load(path).ok())
                },
            );
        let is_in_language = self.main_source().is_some_and(|it| self.language_of(&it).is_some());
        context
            .file()
            .iter()
            .filter(|_| is_in_language)
            .cloned()
            .chain(others)
            .try_for_each(|file| context.forms(&file).map(drop))
    }

    fn anchor(&self) -> Option<Anchor> {
        let (timeline, count) = (self.timeline(), self.count());
        if count.evaluation_from.is_some_and(|first| count.number >= first) {
            return Some(Anchor::Evaluation(timeline.evaluated_through(self.cursor)));
        }
        let index = timeline.forms_before(self.cursor).checked_sub(1)?;
        let form = timeline.form(index)?;
        let among = timeline.forms().take(index).filter(|other| key(&other.form) == key(&form.form)).count();
        Some(Anchor::Form {
            key: key(&form.form),
            among,
            index,
            steps: count.number.saturating_sub(self.numbering.number(timeline, form.tick)),
        })
    }

    pub(super) fn find_again(&self, anchor: &Anchor) -> Progress {
        let (timeline, number) = (self.timeline(), |tick| self.numbering.number(self.timeline(), tick));
        let (wanted, among, index, steps) = match anchor {
            Anchor::Evaluation(_) if self.count().evaluation_from.is_none() => {
                return self.numbered(u64::MAX);
            }
            Anchor::Evaluation(step) => {
                return self.numbered(self.count().evaluation_from.unwrap_or(1) + step.saturating_sub(1));
            }
            Anchor::Form { key, among, index, steps } => (key.clone(), *among, *index, *steps),
        };
        if timeline.forms().len() <= index && self.records_unasked() {
            return Progress::NeedsRecording;
        }
        let found = timeline
            .forms()
            .enumerate()
            .filter(|(_, form)| key(&form.form) == wanted)
            .nth(among)
            .map(|(index, _)| index);
        let next = timeline.form(found.unwrap_or(index) + 1).filter(|next| next.tick <= timeline.last_tick());
        if (found.is_none() || next.is_none()) && self.records_unasked() {
            return Progress::NeedsRecording;
        }
        let Some(form) = timeline.form(found.unwrap_or(index)).or(timeline.forms().next_back()) else {
            return Progress::Arrived(0);
        };
        let last_of_form =
            next.map(|next| number(next.tick)).or(self.count().evaluation_from.map(|first| first - 1));
        self.numbered((number(form.tick) + steps).min(last_of_form.unwrap_or(u64::MAX)))
    }

    /// What the last reload has changed, once that is known.
    pub(crate) fn take_changes(&mut self) -> Option<Changes> {
        self.changes.take()
    }

    /// After a reload, marks the top-level forms whose expansion is not what it was.
    pub(super) fn note_changes(&mut self) {
        let Some(earlier) = self.before_reload.take() else { return };
        let mut by_key: FxHashMap<Key, Vec<&Term>> = FxHashMap::default();
        earlier.program.iter().for_each(|form| by_key.entry(key(form)).or_default().push(form));
        let is_changed = |form: &&Term| by_key.get(&key(form)).is_none_or(|old| !old.contains(form));
        let changed = self.timeline().log().program.iter().filter(is_changed);
        let mut places: Vec<_> =
            changed.filter_map(|form| self.range(self.timeline().place_of(form.origin()))).collect();
        places.dedup();
        places.iter().for_each(|place| self.findings.mark(place, LineMark::Changed));
        let now = self.messages();
        let (came, went) = (without(&now, &earlier.findings), without(&earlier.findings, &now));
        self.changes = Some(Changes { forms: places.len(), came, went });
    }
}
