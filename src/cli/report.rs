//! Findings as text for people.

use std::ops;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Patch, Renderer, Snippet};
use rustc_hash::FxHashSet;

use crate::debugger::{Call, Finding, Fix, Kind, Loop, Range, Recording, Source, inert};

/// The most characters of a source line that are quoted, and how many of them come before the mark.
const LINE_WIDTH: usize = 120;
const LEAD_WIDTH: usize = 40;

/// The most lines between two marked ones that are quoted with them.
const LONGEST_GAP: usize = 2;

/// The finding with its source, ending in a newline. The first line starts with `FILE:LINE:COLUMN`.
pub(super) fn render(recording: Option<&Recording>, finding: &Finding, color: bool) -> String {
    let lead =
        finding.place.as_ref().map(|place| format!("{}: ", inert(&place.to_string()))).unwrap_or_default();
    let level = if finding.kind == Kind::Warning { Level::WARNING } else { Level::ERROR };
    let mut title =
        level.with_name(format!("{lead}{}", finding.kind.severity())).primary_title(inert(&finding.message));
    if finding.has_telling_code() {
        title = title.id(finding.code);
    }
    let notes = [
        finding.endless.as_ref().map(loop_note),
        calls_note("while running", "called at", &finding.stack),
        calls_note("in the expansion of", "at", &finding.chain),
    ];
    let notes = finding
        .notes
        .iter()
        .map(|note| vec![note.clone()])
        .chain(notes.into_iter().flatten())
        .map(|note| (Level::NOTE, note));
    let hint = finding.hint.iter().map(|hint| (Level::HELP, hint.lines().map(str::to_owned).collect()));
    let messages = notes.chain(hint).map(|(level, lines): (_, Vec<String>)| {
        level.message(lines.iter().map(|line| inert(line)).collect::<Vec<_>>().join("\n"))
    });
    let snippets = recording.map(|recording| snippets(recording, finding)).unwrap_or_default();
    let group = Group::with_title(title).elements(snippets).elements(messages);
    let fix = recording.zip(finding.fix.as_ref()).map(|(recording, fix)| fix_group(recording, fix, finding));
    let groups: Vec<Group<'_>> = [group].into_iter().chain(fix).collect();
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    renderer.term_width(3 * LINE_WIDTH).render(&groups) + "\n"
}

/// The fix's title, and the lines that it changes.
fn fix_group<'a>(recording: &Recording, fix: &'a Fix, finding: &Finding) -> Group<'a> {
    let title = Level::HELP.with_name("fix").secondary_title(inert(&fix.title));
    let lines = fix.edits.chunk_by(|a, b| (&a.place.file, a.place.line) == (&b.place.file, b.place.line));
    Group::with_title(title).elements(lines.filter_map(|edits| {
        let Range { file: name, line, column, .. } = &edits[0].place;
        let file = recording.source(name)?;
        let excerpt = Excerpt {
            bytes: window(&file, *line, file.offset(*line, *column)),
            line: *line,
            file,
            marks: Vec::new(),
        };
        let patches = edits.iter().map(|edit| {
            let bytes = excerpt.file.bytes(&edit.place);
            let shown = excerpt.text_before(bytes.start).len()..excerpt.text_before(bytes.end).len();
            (bytes.end <= excerpt.bytes.end && !edit.text.contains('\n'))
                .then(|| Patch::new(shown, inert(&edit.text)))
        });
        let is_elsewhere = finding.place.as_ref().is_none_or(|place| place.file != *name);
        let snippet = Snippet::source(excerpt.text())
            .line_start(*line)
            .path(is_elsewhere.then(|| inert(name).into_owned()));
        Some(snippet.patches(patches.collect::<Option<Vec<_>>>()?))
    }))
}

/// ` at FILE:LINE:COLUMN`, with `word` for "at".
fn located(word: &str, place: Option<&Range>) -> String {
    place.map(|place| format!(" {word} {place}")).unwrap_or_default()
}

fn calls_note(lead: &str, word: &str, calls: &[Call]) -> Option<Vec<String>> {
    let lines = calls.iter().flat_map(|call| {
        let line = format!("{lead} {}{}", call.text, located(word, call.place.as_ref()));
        [line].into_iter().chain((call.omitted > 0).then(|| format!("… and {} more", call.omitted)))
    });
    (!calls.is_empty()).then(|| lines.collect())
}

fn loop_note(endless: &Loop) -> Vec<String> {
    const MOST_LINKS: usize = 12;
    let mut lines = Vec::new();
    if endless.is_closed {
        lines.push(format!("the loop is {}", endless.outline));
        let word = if endless.is_of_files { "is brought in at" } else { "at" };
        let mut seen = FxHashSet::default();
        let placed =
            endless.turn.iter().filter(|link| link.place.as_ref().is_some_and(|place| seen.insert(place)));
        lines.extend(placed.take(MOST_LINKS).map(|link| {
            let clause = link.clause.map(|clause| format!(", clause {clause}")).unwrap_or_default();
            format!("  {}{clause}{}", link.name, located(word, link.place.as_ref()))
        }));
    }
    if let Some([earlier, later]) = endless.differing_turns() {
        lines.push(format!("one turn starts with {}", earlier.text));
        lines.push(format!("and the next with    {}", later.text));
    }
    lines.extend(endless.sentences.iter().cloned());
    lines
}

/// The part of a source line that is quoted.
struct Excerpt<'a> {
    file: Source,
    line: usize,
    bytes: ops::Range<usize>,
    marks: Vec<(ops::Range<usize>, Option<&'a str>)>,
}

/// The marked lines in the order of the text, those of the finding's own file first.
fn snippets<'a>(recording: &Recording, finding: &'a Finding) -> Vec<Snippet<'a, Annotation<'a>>> {
    let related = finding.related.iter().map(|related| (&related.place, Some(&*related.label)));
    let mut excerpts: Vec<Excerpt<'a>> = Vec::new();
    for (place, label) in finding.place.iter().map(|place| (place, None)).chain(related) {
        let Some(file) = recording.source(&place.file) else { continue };
        let (bytes, line) = (file.bytes(place), place.line);
        match excerpts.iter_mut().find(|it| it.file.name() == file.name() && it.bytes.contains(&bytes.start))
        {
            Some(excerpt) => excerpt.marks.push((bytes, label)),
            None => excerpts.push(Excerpt {
                bytes: window(&file, line, bytes.start),
                file,
                line,
                marks: vec![(bytes, label)],
            }),
        }
    }
    let is_elsewhere =
        |excerpt: &Excerpt<'_>| finding.place.as_ref().is_none_or(|it| *it.file != *excerpt.file.name());
    excerpts.sort_by_key(|excerpt| (is_elsewhere(excerpt), excerpt.file.rank(), excerpt.bytes.start));
    let is_near = |a: &Excerpt<'_>, b: &Excerpt<'_>| {
        a.file.name() == b.file.name() && (a.line + 1..=a.line + 1 + LONGEST_GAP).contains(&b.line)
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
fn window(file: &Source, line: usize, offset: usize) -> ops::Range<usize> {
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
        self.marks.iter().map(move |(span, label)| {
            let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
            let bytes = start + self.text_before(span.start).len()..start + self.text_before(span.end).len();
            kind.span(bytes).label(label.map(inert))
        })
    }
}
