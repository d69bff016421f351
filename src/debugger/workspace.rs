//! The texts that are open in an editor, each with a recording that follows its edits.
//!
//! Work goes a slice at a time, and an edit drops the work that it makes stale.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::files::{self, Entry};
use super::{Edit, Finding, Language, Limits, OpenError, Range, Recording, Request, Source};
use crate::project::{Overlay, resolved};
use crate::syntax::recovered;
use crate::term::SymbolOwner;

/// After so many slices in one top-level form, questions no longer wait for it.
const PATIENCE: usize = 100;

/// Each fix that is tried costs an expansion, so from this many bytes on the findings do not wait for them.
const LONG_TEXT: usize = 20_000;

/// A sketch gets this share of each limit on expansion.
const SKETCH_SHARE: u32 = 50;

/// The most files of a project that are expanded in a search for references.
const SEARCHED_FILES: usize = 200;

/// A place together with its text, so that it means the same outside its recording.
#[derive(Clone)]
pub(crate) struct Location {
    pub(crate) source: Source,
    pub(crate) range: Range,
}

impl Location {
    /// `None` for text that is in no file.
    pub(crate) fn of(recording: &Recording, range: &Range) -> Option<Location> {
        let source = recording.source(&range.file).filter(|source| source.path().is_some())?;
        Some(Location { source, range: range.clone() })
    }

    /// From the root, and without links.
    pub(crate) fn path(&self) -> PathBuf {
        self.source.path().map(resolved).unwrap_or_default()
    }

    fn key(&self) -> (PathBuf, usize, usize) {
        (self.path(), self.range.line, self.range.column)
    }
}

struct Document {
    text: String,
    /// `None` for a text that matters only to the programs that include it.
    language: Option<Language>,
    /// `None` until work on the present text begins.
    analysis: Option<Result<Analysis, OpenError>>,
    /// Until then, the recording of an earlier text.
    earlier: Option<Recording>,
    /// Whether the next recording must start from nothing, since the project's layout may have changed.
    starts_afresh: bool,
}

struct Analysis {
    /// Of the text as it stands. It has the findings.
    exact: Recording,
    /// Answers questions in its place: with broken forms mended, or with an endless macro given up early.
    sketch: Option<Recording>,
    /// The top-level forms begun, and the slices spent since the last of them began.
    progress: (usize, usize),
    stage: Stage,
}

/// How much of a text's findings is known.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Nothing,
    WithoutFixes,
    All,
}

pub(crate) struct Workspace {
    options: Request,
    /// By resolved path.
    documents: BTreeMap<PathBuf, Document>,
}

impl Workspace {
    pub(crate) fn new(options: Request) -> Workspace {
        Workspace { options, documents: BTreeMap::new() }
    }

    /// Makes a project's root the current folder, in which its compiler would look for includes.
    pub(crate) fn enter(&mut self, root: &Path) {
        self.options.include_dirs.iter_mut().for_each(|folder| *folder = resolved(folder));
        // A root that is gone leaves the folder in which the editor started us.
        let _ = std::env::set_current_dir(root);
    }

    /// The one spelling of a path by which its document is known.
    pub(crate) fn key(path: &Path) -> PathBuf {
        resolved(path)
    }

    /// `language` is the editor's word for it, which counts if it is one of ours.
    pub(crate) fn open(&mut self, path: &Path, language: &str, text: String) {
        let language = self.options.dialect.or(Language::by_id(language)).or(Language::by_extension(path));
        self.documents.insert(
            path.to_owned(),
            Document { text, language, analysis: None, earlier: None, starts_afresh: false },
        );
        self.touch(path);
    }

    pub(crate) fn edit(&mut self, path: &Path, change: impl FnOnce(&mut String)) {
        if let Some(document) = self.documents.get_mut(path) {
            change(&mut document.text);
        }
        self.touch(path);
    }

    pub(crate) fn close(&mut self, path: &Path) {
        self.documents.remove(path);
        self.touch(path);
    }

    pub(crate) fn text(&self, path: &Path) -> Option<&str> {
        self.documents.get(path).map(|document| &*document.text)
    }

    /// Whether a stretch of the text that answers questions holds nothing that was added to mend it.
    pub(crate) fn is_as_typed(&self, path: &Path, range: &Range) -> bool {
        let sources =
            self.analysis(path).and_then(|it| it.exact.main_source().zip(it.answers()?.main_source()));
        sources.is_some_and(|(typed, read)| {
            typed.text().get(typed.bytes(range)) == read.text().get(read.bytes(range))
        })
    }

    /// Whether a document with this edit is seen to expand to the same program.
    pub(crate) fn is_unchanged_by(&self, path: &Path, edit: &Edit) -> bool {
        let Some((before, source)) = self.recording(path).and_then(|it| Some((it, it.main_source()?))) else {
            return false;
        };
        let (mut text, context) = (source.text().to_owned(), before.timeline.context());
        text.replace_range(source.bytes(&edit.place), &edit.text);
        let mut request =
            Request { limits: context.limits, ..self.request(path, Some(Language(context.dialect))) };
        request.overlay.set(path, &text);
        Recording::of_expansion(&request).is_ok_and(|mut after| {
            (0..PATIENCE).for_each(|_| after.record());
            after.is_complete() && after.expands_like(before)
        })
    }

    /// Notes that a file has changed, come or gone. That means nothing while its buffer is open.
    pub(crate) fn note_change_on_disk(&mut self, path: &Path) {
        if !self.documents.contains_key(path) {
            self.documents.values_mut().for_each(|document| document.starts_afresh = true);
            self.restart(path, Analysis::has_read);
        }
    }

    /// For when files may have changed unnoticed. The programs that use any but their own start anew.
    pub(crate) fn read_disk_again(&mut self) {
        let uses_others = |it: &Analysis| it.exact.timeline.context().project.watched_paths().len() > 1;
        for document in self.documents.values_mut() {
            document.starts_afresh = true;
            document.analysis.take_if(|it| it.as_ref().is_ok_and(uses_others));
        }
    }

    fn touch(&mut self, path: &Path) {
        // Work under way may yet read the buffer, and would get the text that it had at the start.
        self.restart(path, |analysis, path| !analysis.is_done() || analysis.has_read(path));
    }

    fn restart(&mut self, path: &Path, is_affected: impl Fn(&Analysis, &Path) -> bool) {
        for (own, document) in &mut self.documents {
            let is_stale =
                |it: &mut Result<_, _>| own == path || it.as_ref().is_ok_and(|it| is_affected(it, path));
            if let Some(Ok(stale)) = document.analysis.take_if(is_stale) {
                document.earlier = Some(stale.exact);
            }
        }
    }

    fn request(&self, path: &Path, language: Option<Language>) -> Request {
        let mut overlay = Overlay::default();
        self.documents.iter().for_each(|(path, document)| overlay.set(path, &document.text));
        Request { overlay, dialect: language, expression: None, ..self.options.for_file(path) }
    }

    /// The documents that `work` has something to do for.
    pub(crate) fn unfinished(&self) -> impl Iterator<Item = &Path> {
        let is_done = |it: &Result<Analysis, OpenError>| it.as_ref().map_or(true, Analysis::is_done);
        let has_work =
            move |it: &Document| it.language.is_some() && !it.analysis.as_ref().is_some_and(is_done);
        self.documents.iter().filter(move |(_, document)| has_work(document)).map(|(path, _)| &**path)
    }

    /// Works on a document for a slice of time. Says whether it has new findings.
    /// With `is_asked`, answers to questions come before findings.
    pub(crate) fn work(&mut self, path: &Path, is_asked: bool) -> bool {
        let Some(document) = self.documents.get_mut(path) else { return false };
        let (language, analysis, earlier) =
            (document.language, document.analysis.take(), document.earlier.take());
        let starts_afresh = analysis.is_none() && std::mem::take(&mut document.starts_afresh);
        let stage = |it: &Result<Analysis, OpenError>| it.as_ref().map_or(Stage::All, |it| it.stage);
        let before = analysis.as_ref().map_or(Stage::Nothing, stage);
        let request = || self.request(path, language);
        let mut analysis = analysis.unwrap_or_else(|| {
            let mut exact = Recording::of_expansion(&request())?;
            if let Some(earlier) = earlier {
                let revision = earlier.timeline.revision(&exact.timeline).filter(|_| !starts_afresh);
                exact.follow(earlier, revision);
            }
            Ok(Analysis { exact, sketch: None, progress: (0, 0), stage: Stage::Nothing })
        });
        analysis.iter_mut().for_each(|analysis| analysis.advance(request, is_asked));
        let is_new = stage(&analysis) != before;
        self.documents.entry(path.to_owned()).and_modify(|document| document.analysis = Some(analysis));
        is_new
    }

    /// Frees some of what earlier texts have left behind. Says whether there was any.
    pub(crate) fn tidy(&mut self) -> bool {
        let mut analyses = self.documents.values_mut().filter_map(|it| it.analysis.as_mut()?.as_mut().ok());
        analyses.find(|it| it.exact.has_leftovers()).map(|it| it.exact.tidy()).is_some()
    }

    fn analysis(&self, path: &Path) -> Option<&Analysis> {
        self.documents.get(path)?.analysis.as_ref()?.as_ref().ok()
    }

    /// The findings of a document, once they are known, and the recording that their places are in.
    pub(crate) fn findings(&self, path: &Path) -> (Vec<Rc<Finding>>, Option<&Recording>) {
        match self.documents.get(path).and_then(|document| document.analysis.as_ref()) {
            Some(Ok(it)) if it.stage != Stage::Nothing => (it.exact.findings_by_place(), Some(&it.exact)),
            Some(Err(error)) => (vec![Rc::new(Finding::unopened(error))], None),
            _ => (Vec::new(), None),
        }
    }

    /// Whether more `work` would soon change what a document answers. Findings take longer than the rest.
    pub(crate) fn is_worth_waiting_for(&self, path: &Path, needs_findings: bool) -> bool {
        let is_ready = |it: &Analysis| it.answers().is_some() && !(needs_findings && it.exact.is_complete());
        self.unfinished().any(|it| it == path) && !self.analysis(path).is_some_and(is_ready)
    }

    /// The recording to ask about a document's calls and names.
    pub(crate) fn recording(&self, path: &Path) -> Option<&Recording> {
        self.analysis(path)?.answers()
    }

    pub(crate) fn definitions(
        &self,
        path: &Path,
        line: usize,
        column: usize,
    ) -> Option<(String, Vec<Location>)> {
        let recording = self.recording(path)?;
        let (name, places) = recording.definitions_at(line, column)?;
        Some((name, places.iter().filter_map(|place| Location::of(recording, place)).collect()))
    }

    /// The uses of the name at a place, in the open documents and in the programs under `folders`.
    pub(crate) fn references(
        &self,
        path: &Path,
        (line, column): (usize, usize),
        folders: &[PathBuf],
        with_definitions: bool,
    ) -> Vec<Location> {
        let Some((name, definitions)) = self.definitions(path, line, column).filter(|it| !it.1.is_empty())
        else {
            return Vec::new();
        };
        let wanted: Vec<_> = definitions.iter().map(Location::key).collect();
        let mut found = BTreeMap::new();
        let mut search = |recording: &Recording| {
            let is_wanted = |place: &Range| {
                wanted.iter().any(|it| it.1 == place.line)
                    && Location::of(recording, place).is_some_and(|it| wanted.contains(&it.key()))
            };
            let places = recording
                .references(&name, is_wanted)
                .into_iter()
                .filter_map(|it| Location::of(recording, &it));
            found.extend(places.map(|place| (place.key(), place)));
        };
        let language = self.documents.get(path).and_then(|it| it.language);
        let on_disk = files::entries(folders, language).into_iter().filter_map(|entry| match entry {
            Entry::Program(path) => Some(resolved(&path)).filter(|path| !self.documents.contains_key(path)),
            Entry::Unreadable(..) => None,
        });
        let open = self
            .documents
            .iter()
            .filter(|(_, it)| it.language.map(Language::id) == language.map(Language::id));
        let (mut expanded, folded) = (0, name.to_lowercase());
        for other in open.map(|(path, _)| path.clone()).chain(on_disk) {
            if let Some(recording) = self.recording(&other) {
                search(recording);
            } else if expanded < SEARCHED_FILES
                && let Ok(mut sketch) = Recording::of_expansion(&sketchy(self.request(&other, language)))
                && sketch.main_source().is_some_and(|it| it.text().to_lowercase().contains(&folded))
            {
                (0..PATIENCE).for_each(|_| sketch.record());
                expanded += 1;
                search(&sketch);
            }
        }
        found.retain(|key, _| with_definitions || !wanted.contains(key));
        found.into_values().collect()
    }
}

fn sketchy(request: Request) -> Request {
    let (limits, share) = (request.limits, u64::from(SKETCH_SHARE));
    let limits = Limits {
        depth: limits.depth / SKETCH_SHARE,
        size: limits.size / share,
        kept: limits.kept / share,
        fuel: limits.fuel / share,
        ..limits
    };
    Request { limits, ..request }
}

impl Analysis {
    /// Also if it sought the file in vain, or the path is of a folder around it.
    fn has_read(&self, path: &Path) -> bool {
        let recordings = [&self.exact].into_iter().chain(&self.sketch);
        let mut watched = recordings.flat_map(|it| it.timeline.context().project.watched_paths());
        watched
            .any(|it| it.starts_with(path) || (it.file_name() == path.file_name() && resolved(&it) == path))
    }

    fn is_done(&self) -> bool {
        self.stage == Stage::All && self.answers().is_some()
    }

    fn answers(&self) -> Option<&Recording> {
        Some(self.sketch.as_ref().unwrap_or(&self.exact)).filter(|it| it.is_complete())
    }

    fn search(&mut self) {
        self.exact.search();
        let is_long = || self.exact.main_source().is_some_and(|it| it.text().len() >= LONG_TEXT);
        if self.exact.is_searched() {
            self.stage = Stage::All;
        } else if self.stage == Stage::Nothing && is_long() && self.exact.is_seeking_fixes() {
            self.exact.take_stock();
            self.stage = Stage::WithoutFixes;
        }
    }

    fn advance(&mut self, request: impl FnOnce() -> Request, is_asked: bool) {
        let is_searching = self.exact.is_complete() && self.stage != Stage::All;
        if let Some(sketch) =
            self.sketch.as_mut().filter(|it| !it.is_complete() && (is_asked || !is_searching))
        {
            return sketch.record();
        } else if self.exact.is_complete() {
            return self.search();
        }
        self.exact.record();
        let forms = self.exact.timeline.forms().len();
        self.progress = (forms, if forms == self.progress.0 { self.progress.1 + 1 } else { 0 });
        let is_stuck = self.progress.1 == PATIENCE && self.sketch.is_none() && !self.exact.is_complete();
        if !is_stuck && !self.exact.is_complete() {
            return;
        }
        let context = self.exact.timeline.context();
        let broken = context.file().filter(|file| context.forms(file).is_err());
        if broken.is_none() && !is_stuck {
            self.sketch = None;
        } else if self.sketch.is_none() {
            let mut request = sketchy(request());
            if let Some((file, path)) = broken.as_ref().and_then(|file| Some((file, file.path()?))) {
                let recover = || recovered(file.text(), context.dialect.notation(), context.limits.nesting);
                request.overlay.set(path, &SymbolOwner::new().owning(recover));
            }
            self.sketch = Recording::of_expansion(&request).ok();
        }
    }
}
