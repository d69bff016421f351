//! The `re` module.

mod options;
mod pcre;
mod search;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::ops::{Deref, Range};
use std::rc::Rc;

use rpds::List;

use crate::dialect::erlang::values::arguments::{OrRaise, badarg, couple, fields, option_list};
use crate::dialect::erlang::values::chardata::{self, binary, string};
use crate::dialect::erlang::values::limits::reserve_text;
use crate::machine::{Builtin, Outcome, Progress, reserve};
use crate::term::{Bits, Term, meter};
use options::Options;
use search::{Groups, Pattern, whole};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("compile", 1, "`#(ok pattern)`, or an error.", compile).up_to(2),
    Builtin::lengthy(
        "run",
        2,
        "`#(match captures)` or `nomatch`; takes `global`, `capture`, `offset`.",
        |a| Search::start(a, a.get(2), Scope::ByOption, run),
    )
    .up_to(3),
    Builtin::lengthy("replace", 3, "Replaces matches; takes `global`, `return`.", |a| {
        Search::start(a, a.get(3), Scope::ByOption, replace)
    })
    .up_to(4),
    Builtin::lengthy("split", 2, "Splits at matches; takes `trim`, `parts`, `group`, `return`.", |a| {
        Search::start(a, a.get(2), Scope::All, split)
    })
    .up_to(3),
];

/// The work, in the meter's units, after which a search for all matches lets the machine pause.
const STRETCH: usize = 100_000;

/// Which matches a function wants.
#[derive(PartialEq, Eq)]
enum Scope {
    All,
    /// All with the option `global`, and else the first.
    ByOption,
}

/// Makes a function's result of its matches.
type Finish = fn(&Search, &[&Groups]) -> Outcome;

/// The text that is searched.
enum Subject {
    /// A binary whose bytes are that text, so that a loop along it copies nothing.
    Shared(Bits),
    Decoded(String),
}

impl Subject {
    fn of(data: &Term, options: &Options) -> Outcome<Subject> {
        let is_text = |bits: &&Bits| {
            reserve_text(bits.bit_length() / 8).is_ok()
                && bits.as_shared_text(!options.has("unicode")).is_some()
        };
        let shared = data.as_bits().filter(is_text).cloned().map(Subject::Shared);
        shared.map_or_else(|| options.text(data).map(Subject::Decoded), Ok)
    }
}

impl Deref for Subject {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Subject::Shared(bits) => bits.as_shared_text(false).unwrap_or_default(),
            Subject::Decoded(text) => text,
        }
    }
}

struct Search {
    arguments: Vec<Term>,
    subject: Subject,
    pattern: Pattern,
    options: Options,
    is_global: bool,
    finish: Finish,
    /// The last place in `subject` whose offset in the original was asked for, and that offset.
    last_offset: Cell<(usize, usize)>,
    /// The bytes that the result takes so far.
    made: Cell<usize>,
}

impl Search {
    fn start(arguments: &[Term], options: Option<&Term>, scope: Scope, finish: Finish) -> Outcome<Progress> {
        let (pattern, compiled_with) = match fields(&arguments[1]) {
            Some([tag, source, options]) if tag.is("re_pattern") => (source, Some(options)),
            _ => (&arguments[1], None),
        };
        let options = Options::new([option_list(options)?, option_list(compiled_with)?].concat())?;
        let subject = Subject::of(&arguments[0], &options)?;
        let search = Search {
            arguments: arguments.to_vec(),
            pattern: Pattern::new(&options.text(pattern)?, &options, &subject)?.map_err(|_| badarg())?,
            subject,
            is_global: scope == Scope::All || options.has("global"),
            options,
            finish,
            last_offset: Cell::default(),
            made: Cell::default(),
        };
        let start = search.options.values("offset").first().map_or(Some(0), |at| search.position(at));
        Rc::new(search).go_on(start.or_badarg()?, List::new())
    }

    /// `found` has the newest match first.
    fn go_on(self: Rc<Self>, mut start: usize, mut found: List<Groups>) -> Outcome<Progress> {
        let mut work = 0;
        while work < STRETCH {
            reserve(found.len(), 128 * (self.pattern.translation.names.len() + 1))?;
            let (next, spent) =
                self.pattern.step(&self.subject, start, |groups| found.push_front_mut(groups))?;
            let Some(next) = next.filter(|_| self.is_global) else {
                let mut matches: Vec<&Groups> = found.iter().collect();
                matches.reverse();
                matches.truncate(if self.is_global { usize::MAX } else { 1 });
                // A replay may finish the same search again.
                self.made.set(0);
                return (self.finish)(&self, &matches).map(Progress::Done);
            };
            (start, work) = (next, work + spent);
        }
        Ok(Progress::More(Rc::new(move || self.clone().go_on(start, found.clone()))))
    }

    /// The place in `subject` of a byte offset in the original.
    fn position(&self, offset: &Term) -> Option<usize> {
        let offset = offset.as_count()?;
        if self.has_same_offsets() {
            return self.subject.is_char_boundary(offset).then_some(offset);
        }
        self.subject.char_indices().map(|(place, _)| place).chain([self.subject.len()]).nth(offset)
    }

    fn has_same_offsets(&self) -> bool {
        matches!(self.subject, Subject::Shared(_)) || self.options.has("unicode")
    }

    /// The byte offset in the original of a place in `subject`.
    fn offset(&self, place: usize) -> usize {
        if self.has_same_offsets() {
            return place;
        }
        let (last, offset) = self.last_offset.get();
        meter::charge(last.abs_diff(place) / 16);
        let between = self.subject[last.min(place)..last.max(place)].chars().count();
        let offset = if place < last { offset - between } else { offset + between };
        self.last_offset.set((place, offset));
        offset
    }

    fn reserve_more(&self, bytes: usize) -> Outcome<()> {
        self.made.set(self.made.get() + bytes);
        reserve(self.made.get(), 1)
    }

    fn slice(&self, group: Option<&Option<Range<usize>>>) -> &str {
        group.cloned().flatten().map_or("", |range| &self.subject[range])
    }

    /// Text as a `list`, or else as a binary.
    fn output(&self, text: &str, kind: Option<&Term>) -> Outcome {
        let is_list = kind.is_some_and(|kind| kind.is("list"));
        self.reserve_more(meter::PAIR_BYTES + text.len() * if is_list { meter::PAIR_BYTES } else { 1 })?;
        match kind {
            _ if is_list => string(text),
            _ if self.options.has("unicode") => Ok(binary(text)),
            _ => chardata::to_latin1(text).map(binary).or_badarg(),
        }
    }

    /// The numbers of the groups that the option `capture` asks for.
    fn wanted(&self, groups: &Groups) -> Outcome<Vec<usize>> {
        let used = groups.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let names = || self.pattern.translation.names.iter().map(Option::as_deref);
        let number = |name: &str| names().position(|own| own == Some(name)).map_or(usize::MAX, |at| at + 1);
        let Some(wanted) = self.options.values("capture").first() else { return Ok((0..used).collect()) };
        Ok(match wanted.as_name().as_deref() {
            Some("all") => (0..used).collect(),
            Some("all_but_first") => (1..used).collect(),
            Some("first") => vec![0],
            Some("all_names") => names().flatten().collect::<BTreeSet<_>>().into_iter().map(number).collect(),
            _ => {
                let group = |group: Term| match (group.as_count(), group.as_name().as_deref()) {
                    (Some(count), _) => Ok(count),
                    (_, Some(name)) => Ok(number(name)),
                    _ => Ok(number(&chardata::text(&group)?)),
                };
                wanted.to_vec().or_badarg()?.into_iter().map(group).collect::<Outcome<_>>()?
            }
        })
    }

    fn captured(&self, groups: &Groups) -> Outcome {
        let kind = self.options.values("capture").get(1).filter(|kind| !kind.is("index"));
        let value = |number| match (kind, groups.get(number)) {
            (Some(_), group) => self.output(self.slice(group), kind),
            (None, Some(Some(range))) => {
                let start = self.offset(range.start);
                Ok(couple(Term::count(start), Term::count(self.offset(range.end) - start)))
            }
            (None, _) => Ok(couple(-1, 0)),
        };
        let wanted = self.wanted(groups)?;
        self.reserve_more(wanted.len() * 128)?;
        wanted.into_iter().map(value).collect::<Outcome<Vec<_>>>().map(Term::list)
    }
}

/// A replacement as texts, each with the number of a group that follows it. In the replacement `&` is
/// the match, and `\1`, `\g1` or `\g{1}` a group.
fn replacement_pieces(replacement: &str) -> Vec<(String, usize)> {
    let (mut pieces, mut text, mut rest) = (Vec::new(), String::new(), replacement.chars());
    while let Some(c) = rest.next() {
        match (c, (c == '\\').then(|| group_reference(rest.as_str())).flatten()) {
            ('&', _) => pieces.push((std::mem::take(&mut text), 0)),
            (_, Some((number, after))) => {
                pieces.push((std::mem::take(&mut text), number));
                rest = after.chars();
            }
            ('\\', None) => text.push(rest.next().unwrap_or(c)),
            _ => text.push(c),
        }
    }
    pieces.push((text, usize::MAX));
    pieces
}

/// The number of the group that follows a backslash, and the text after it.
fn group_reference(text: &str) -> Option<(usize, &str)> {
    if let Some((number, after)) = text.strip_prefix("g{").and_then(|rest| rest.split_once('}')) {
        return Some((number.parse().ok()?, after));
    }
    let digits = text.strip_prefix('g').or(Some(text).filter(|text| !text.starts_with('0')))?;
    let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    Some((digits[..digits.len() - after.len()].parse().ok()?, after))
}

fn compile(arguments: &[Term]) -> Outcome {
    let options = Options::new(option_list(arguments.get(1))?)?;
    Ok(match Pattern::new(&options.text(&arguments[0])?, &options, "")? {
        Ok(_) => couple(
            atom!("ok"),
            Term::tuple([atom!("re_pattern"), arguments[0].clone(), Term::list(options.0)]),
        ),
        Err(cause) => couple(atom!("error"), couple(string(&cause)?, 0)),
    })
}

fn run(search: &Search, matches: &[&Groups]) -> Outcome {
    let wants_none =
        search.options.values("capture").first().is_some_and(|spec| spec.is("none") || spec.is_nil());
    match matches.first() {
        None => Ok(atom!("nomatch")),
        Some(_) if wants_none => Ok(atom!("match")),
        Some(groups) if !search.is_global => Ok(couple(atom!("match"), search.captured(groups)?)),
        Some(_) => {
            let all = matches.iter().map(|groups| search.captured(groups)).collect::<Outcome<Vec<_>>>()?;
            Ok(couple(atom!("match"), Term::list(all)))
        }
    }
}

fn replace(search: &Search, matches: &[&Groups]) -> Outcome {
    let replacement = search.options.text(&search.arguments[2])?;
    reserve(replacement.len(), 32)?;
    let pieces = replacement_pieces(&replacement);
    let parts_for = |groups: &Groups| {
        pieces
            .iter()
            .flat_map(|(text, group)| [text, search.slice(groups.get(*group))])
            .collect::<Vec<&str>>()
    };
    // The size is known before anything is made, so a result that is too large takes no memory.
    reserve(matches.len(), pieces.len())?;
    let size = matches
        .iter()
        .flat_map(|groups| parts_for(groups))
        .fold(search.subject.len(), |sum, part| sum.saturating_add(part.len()));
    reserve_text(size)?;
    let (mut out, mut copied) = (String::with_capacity(size), 0);
    for groups in matches {
        out += search.subject.get(copied..whole(groups).start).unwrap_or_default();
        out.extend(parts_for(groups));
        copied = whole(groups).end;
    }
    search.output(&(out + &search.subject[copied..]), search.options.values("return").first())
}

/// Each piece is followed by the groups of the match that ends it.
fn split(search: &Search, matches: &[&Groups]) -> Outcome {
    let (options, subject) = (&search.options, &search.subject);
    let parts = options.values("parts").first().and_then(Term::as_count);
    let (mut rows, mut copied) = (Vec::new(), 0);
    for groups in matches {
        let whole = whole(groups);
        if whole.end > copied && parts != Some(rows.len() + 1) {
            let captured = groups.iter().skip(1).map(|group| search.slice(Some(group)));
            rows.push(
                std::iter::once(subject.get(copied..whole.start).unwrap_or_default())
                    .chain(captured)
                    .collect(),
            );
            copied = whole.end;
        }
    }
    rows.push(vec![&subject[copied..]]);
    if !options.has("group") {
        rows = rows.concat().into_iter().map(|piece| vec![piece]).collect();
    }
    let trim = options.has("trim") || parts == Some(0);
    while rows.pop_if(|row| trim && row.concat().is_empty()).is_some() {}
    let row = |row: Vec<&str>| -> Outcome<Vec<Term>> {
        row.into_iter().map(|piece| search.output(piece, options.values("return").first())).collect()
    };
    let rows = rows.into_iter().map(row).collect::<Outcome<Vec<_>>>()?;
    Ok(if options.has("group") {
        Term::list(rows.into_iter().map(Term::list))
    } else {
        Term::list(rows.concat())
    })
}
