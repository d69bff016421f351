//! Notices when a file of the program is saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher as _};

/// An editor saves in several strokes; this much quiet means that it has finished.
const QUIET: Duration = Duration::from_millis(60);

/// Watches folders, not files, because many editors save by renaming a new file over the old.
pub(super) struct Watcher {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    named: BTreeSet<PathBuf>,
    /// The named files as events spell them, and the targets of those that are links. Where a folder
    /// on the way to one is missing, that folder stands for it.
    files: BTreeSet<PathBuf>,
    last_change: Option<Instant>,
}

impl Watcher {
    pub(super) fn new() -> notify::Result<Watcher> {
        let (sender, events) = channel();
        let watcher = notify::recommended_watcher(sender)?;
        Ok(Watcher { watcher, events, named: BTreeSet::new(), files: BTreeSet::new(), last_change: None })
    }

    /// Watches these files and no others.
    pub(super) fn watch(&mut self, named: BTreeSet<PathBuf>) -> notify::Result<()> {
        if named == self.named {
            return Ok(());
        }
        let files = named.iter().flat_map(|path| [in_real_folder(path), path.canonicalize().ok()]).flatten();
        let before = std::mem::replace(&mut self.files, files.collect());
        self.named = named;
        let (old, new) = (folders(&before), folders(&self.files));
        for folder in old.difference(&new) {
            // A folder that was deleted is no longer watched anyway.
            let _ = self.watcher.unwatch(folder);
        }
        let mut outcome = Ok(());
        for folder in new.difference(&old) {
            outcome = outcome.and(self.watcher.watch(folder, RecursiveMode::NonRecursive));
        }
        outcome
    }

    /// True once for each save.
    pub(super) fn saw_a_save(&mut self) -> bool {
        for event in self.events.try_iter().flatten().filter(|event| !event.kind.is_access()) {
            if event.paths.iter().any(|path| self.files.contains(path)) {
                self.last_change = Some(Instant::now());
            }
        }
        let is_saved = self.last_change.take_if(|change| change.elapsed() >= QUIET).is_some();
        if is_saved {
            // Folders and links may have come or gone. What cannot be watched was reported before.
            let named = self.named.clone();
            let _ = self.watch(BTreeSet::new()).and_then(|()| self.watch(named));
        }
        is_saved
    }
}

fn folders(files: &BTreeSet<PathBuf>) -> BTreeSet<&Path> {
    files.iter().filter_map(|file| file.parent()).collect()
}

fn in_real_folder(path: &Path) -> Option<PathBuf> {
    let real = |path: &Path| Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    std::path::absolute(path).ok()?.ancestors().find_map(real)
}
