//! After an edit, keeps what was recorded before the machine first looked at the edited text.

use super::{Leftovers, Timeline};
use crate::machine::{EditedFile, Log, LogLength, Machine};
use crate::term::SourceKind;

/// What abandoned steps leave in the tables of symbols and files goes only with a fresh start.
const MOST_REVISIONS: u32 = 100;

/// What the recording held when a checkpoint was made outside any macro.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    log: LogLength,
    /// As in `Context::reach`.
    reach: usize,
    files: usize,
}

impl Progress {
    pub(super) fn of(recorder: &Machine, reach: usize) -> Option<Progress> {
        let log = recorder.log().filter(|_| recorder.running_macro().is_none())?;
        Some(Progress { log: log.length(), reach, files: recorder.context().sources().count() })
    }
}

/// The way from a timeline to that of an edited program.
pub(crate) struct Revision {
    file: EditedFile,
    checkpoint: usize,
    progress: Progress,
}

impl Revision {
    /// Reads the rest of the edited file, and says whether that went well.
    pub(crate) fn is_readable(&mut self, timeline: &Timeline) -> bool {
        self.file.is_readable(timeline.context())
    }
}

impl Timeline {
    /// `fresh` is the program as it stands now. `None` if nothing of this timeline is sure to be good for it.
    pub(crate) fn revision(&self, fresh: &Timeline) -> Option<Revision> {
        let (old, new) = (self.context(), fresh.context());
        let opened = new.file().filter(|_| self.revisions < MOST_REVISIONS && old.has_options_of(new))?;
        let file = old.edited(opened.text())?;
        // A file that only the abandoned steps had read would stay among the program's.
        let sources = old.sources().all();
        let last_users =
            sources.iter().rposition(|it| it.kind() == SourceKind::User && it.path().is_some())?;
        let (checkpoint, progress) = self.checkpoints.latest(|it| it.reach <= file.kept_forms)?;
        let is_whole = self.log().output.len() == self.recorder.printed();
        (is_whole && last_users < progress.files && old.project.differs_only_in_main(&new.project))
            .then_some(Revision { file, checkpoint, progress })
    }

    /// Goes back to the revision's checkpoint, from where it records the edited program.
    pub(crate) fn revise(&mut self, revision: Revision, fresh: &Timeline) -> Option<Leftovers> {
        let (Revision { file, checkpoint, progress }, context) = (revision, self.context().clone());
        context.project.follow_overlay(&fresh.context().project);
        let (forms, mut log) = (context.adopt(file), self.recorder.take_log());
        let abandoned = log.split_off(progress.log);
        (self.settled, self.roots_seen) = (log.steps.len(), log.roots.len());
        self.top_level.retain(|root| *root < log.roots.len());
        (self.is_complete, self.reach, self.revisions) = (false, progress.reach, self.revisions + 1);
        let (recorder, mut machines) = self.checkpoints.rewind(checkpoint, log);
        machines.push(std::mem::replace(&mut self.recorder, recorder));
        Leftovers::new(machines, abandoned, forms, context)
    }

    pub(crate) fn into_leftovers(mut self) -> Option<Leftovers> {
        let (context, log) = (self.context().clone(), self.recorder.take_log());
        let (_, mut machines) = self.checkpoints.rewind(0, Log::default());
        machines.push(self.recorder);
        Leftovers::new(machines, log, context.take_forms(), context)
    }
}
