//! Findings as text for people and as JSON for programs.

use std::ops::Range;
use std::rc::Rc;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::analysis::{Call, Finding, Loop, LoopKind, Severity};
use crate::syntax::inert;
use crate::term::{Pos, SourceFile, Sources};

/// The most characters of a source line that are quoted, and how many of them come before the mark.
const LINE_WIDTH: usize = 120;
const LEAD_WIDTH: usize = 40;

/// The most lines between two marked ones that are quoted with them.
const LONGEST_GAP: usize = 2;

/// The finding with its source, ending in a newline. The first line starts with `FILE:LINE:COLUMN`.
pub(crate) fn render(sources: &Sources, finding: &Finding, color: bool) -> String {
    let place = finding.place.and_then(|pos| sources.locate(pos));
    let lead = place.map(|place| format!("{}: ", inert(&place.to_string()))).unwrap_or_default();
    let level = if finding.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let mut title =
        level.with_name(format!("{lead}{}", finding.severity.name())).primary_title(inert(&finding.message));
    if finding.code != Finding::ERROR {
        title = title.id(finding.code);
    }
    let notes = [
        finding.endless.as_ref().map(|endless| loop_note(sources, endless)),
        calls_note(sources, "while running", "called at", &finding.stack),
        calls_note(sources, "in the expansion of", "at", &finding.chain),
    ];
    let notes = notes.into_iter().flatten().map(|note| (Level::NOTE, note));
    let hint = finding.hint.iter().map(|hint| (Level::HELP, hint.lines().map(str::to_owned).collect()));
    let messages = notes.chain(hint).map(|(level, lines): (_, Vec<String>)| {
        level.message(lines.iter().map(|line| inert(line)).collect::<Vec<_>>().join("\n"))
    });
    let group = Group::with_title(title).elements(snippets(sources, finding)).elements(messages);
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    renderer.term_width(3 * LINE_WIDTH).render(&[group]) + "\n"
}

#[derive(Serialize)]
struct Json<'a> {
    code: &'a str,
    severity: &'a str,
    message: &'a str,
    names: &'a [String],
    file: Option<&'a str>,
    line: Option<usize>,
    column: Option<usize>,
    step: Option<u64>,
    hint: Option<&'a str>,
    notes: &'a [String],
}

/// The finding on one line, with no newline. `file` serves if it has no place; `step` is as in `trace`.
pub(crate) fn json(sources: &Sources, finding: &Finding, file: Option<&str>, step: Option<u64>) -> String {
    let place = finding.place.and_then(|pos| sources.locate(pos));
    let object = Json {
        code: finding.code,
        severity: finding.severity.name(),
        message: &finding.message,
        names: &finding.names,
        file: place.as_ref().map(|place| &*place.file).or(file),
        line: place.as_ref().map(|place| place.line),
        column: place.as_ref().map(|place| place.column),
        step,
        hint: finding.hint.as_deref(),
        notes: finding.endless.as_ref().map_or(&[], |endless| &endless.sentences),
    };
    serde_json::to_string(&object).unwrap_or_default()
}

/// ` at FILE:LINE:COLUMN`, with `word` for "at".
fn located(sources: &Sources, word: &str, place: Option<Pos>) -> String {
    place.and_then(|pos| sources.locate(pos)).map(|place| format!(" {word} {place}")).unwrap_or_default()
}

fn calls_note(sources: &Sources, lead: &str, word: &str, calls: &[Call]) -> Option<Vec<String>> {
    let lines = calls.iter().flat_map(|call| {
        let line = format!("{lead} {}{}", call.text, located(sources, word, call.place));
        [line].into_iter().chain((call.omitted > 0).then(|| format!("… and {} more", call.omitted)))
    });
    (!calls.is_empty()).then(|| lines.collect())
}

fn loop_note(sources: &Sources, endless: &Loop) -> Vec<String> {
    const MOST_LINKS: usize = 12;
    let mut lines = Vec::new();
    if endless.is_closed {
        lines.push(format!("the loop is {}", endless.outline()));
        let word = if endless.kind == LoopKind::Include { "is brought in at" } else { "at" };
        let mut seen = FxHashSet::default();
        let placed = endless.turn.iter().filter(|link| link.place.is_some_and(|place| seen.insert(place)));
        lines.extend(placed.take(MOST_LINKS).map(|link| {
            let clause = link.clause.map(|clause| format!(", clause {}", clause + 1)).unwrap_or_default();
            format!("  {}{clause}{}", link.name, located(sources, word, link.place))
        }));
    }
    if let Some(comparison) = endless.comparison.as_ref().filter(|it| it.earlier != it.later) {
        let [earlier, later] = &comparison.texts;
        lines.extend([format!("one turn starts with {earlier}"), format!("and the next with    {later}")]);
    }
    lines.extend(endless.sentences.iter().cloned());
    lines
}

/// The part of a source line that is quoted.
struct Excerpt<'a> {
    file: Rc<SourceFile>,
    line: usize,
    bytes: Range<usize>,
    marks: Vec<(Pos, Option<&'a str>)>,
}

/// The marked lines in the order of the text, those of the finding's own file first.
fn snippets<'a>(sources: &Sources, finding: &'a Finding) -> Vec<Snippet<'a, Annotation<'a>>> {
    let related = finding.related.iter().map(|related| (related.place, Some(&*related.label)));
    let mut excerpts: Vec<Excerpt<'a>> = Vec::new();
    for mark @ (pos, _) in finding.place.map(|pos| (pos, None)).into_iter().chain(related) {
        let Some(file) = sources.file_of(pos) else { continue };
        let offset = file.offset(pos);
        match excerpts.iter_mut().find(|it| it.file.contains(pos) && it.bytes.contains(&offset)) {
            Some(excerpt) => excerpt.marks.push(mark),
            None => {
                let line = file.line_of(offset);
                excerpts.push(Excerpt { bytes: window(&file, line, offset), file, line, marks: vec![mark] });
            }
        }
    }
    let is_elsewhere = |excerpt: &Excerpt<'_>| finding.place.is_none_or(|pos| !excerpt.file.contains(pos));
    excerpts.sort_by_key(|excerpt| (is_elsewhere(excerpt), excerpt.file.pos(excerpt.bytes.start)));
    let is_near = |a: &Excerpt<'_>, b: &Excerpt<'_>| {
        Rc::ptr_eq(&a.file, &b.file) && (a.line + 1..=a.line + 1 + LONGEST_GAP).contains(&b.line)
    };
    let passages = excerpts.chunk_by(is_near).enumerate();
    passages.map(|(index, passage)| snippet(passage, index > 0 || is_elsewhere(&passage[0]))).collect()
}

/// Excerpts of nearby lines as one, with the lines between them.
fn snippet<'a>(passage: &[Excerpt<'a>], names_file: bool) -> Snippet<'a, Annotation<'a>> {
    let (Excerpt { file, line: first, .. }, mut lines) = (&passage[0], Vec::new());
    let mut annotations = Vec::new();
    for excerpt in passage {
        for line in first + lines.len()..excerpt.line {
            let bytes = window(file, line, file.line_span(line).start);
            lines.push(Excerpt { file: file.clone(), line, bytes, marks: Vec::new() }.text());
        }
        annotations.extend(excerpt.annotations(lines.iter().map(|line| line.len() + 1).sum()));
        lines.push(excerpt.text());
    }
    let path = names_file.then(|| inert(file.name()).into_owned());
    Snippet::source(lines.join("\n")).line_start(*first).path(path).fold(false).annotations(annotations)
}

/// A whole line if it is short, or else the stretch of it around `offset`.
fn window(file: &SourceFile, line: usize, offset: usize) -> Range<usize> {
    let (text, whole) = (file.text(), file.line_span(line));
    let stretch = |start: usize| {
        let length = text.get(start..whole.end).and_then(|rest| rest.char_indices().nth(LINE_WIDTH));
        start..length.map_or(whole.end, |(length, _)| start + length)
    };
    let from_the_start = stretch(whole.start);
    if from_the_start == whole || offset + LEAD_WIDTH < from_the_start.end {
        return from_the_start;
    }
    let lead = text.get(whole.start..offset).and_then(|before| before.char_indices().nth_back(LEAD_WIDTH));
    stretch(whole.start + lead.map_or(0, |(start, _)| start))
}

impl<'a> Excerpt<'a> {
    /// The excerpt up to a byte of the file, as it is printed.
    fn text_before(&self, end: usize) -> String {
        let is_cut = self.bytes.start > self.file.line_span(self.line).start;
        let text = self.file.text().get(self.bytes.start..end.min(self.bytes.end)).unwrap_or_default();
        format!("{}{}", if is_cut { "…" } else { "" }, inert(&text.replace('\t', "    ")))
    }

    fn text(&self) -> String {
        let is_cut = self.bytes.end < self.file.line_span(self.line).end;
        self.text_before(self.bytes.end) + if is_cut { "…" } else { "" }
    }

    /// The marks, for a snippet in which the excerpt's text starts at `start`.
    fn annotations(&self, start: usize) -> impl Iterator<Item = Annotation<'a>> {
        self.marks.iter().map(move |(pos, label)| {
            let span = self.file.span(*pos);
            let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
            let bytes = start + self.text_before(span.start).len()..start + self.text_before(span.end).len();
            kind.span(bytes).label(label.map(inert))
        })
    }
}
