//! The `re` module, for patterns without look-around or back references.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::ops::Range;

use regex_lite::{Regex, RegexBuilder};

use crate::dialect::erlang::values::arguments::{OrRaise, badarg, couple, fields, option_list};
use crate::dialect::erlang::values::chardata::{self, binary, string};
use crate::machine::{Builtin, Fault, Outcome, reserve};
use crate::term::{Term, meter};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("compile", 1, "`#(ok pattern)`, or an error.", compile).up_to(2),
    Builtin::pure("run", 2, "`#(match captures)` or `nomatch`; takes `global`, `capture`, `offset`.", run)
        .up_to(3),
    Builtin::pure("replace", 3, "Replaces matches; takes `global`, `return`.", replace).up_to(4),
    Builtin::pure("split", 2, "Splits at matches; takes `trim`, `parts`, `group`, `return`.", split).up_to(3),
];

/// The most bytes that a compiled pattern may take.
const LARGEST_PATTERN: usize = 10 << 20;

/// The options of a call, followed by those that its pattern was compiled with.
struct Options(Vec<Term>);

const KNOWN_OPTIONS: &[&str] = &[
    "anchored",
    "capture",
    "caseless",
    "dotall",
    "extended",
    "global",
    "group",
    "multiline",
    "notempty",
    "offset",
    "parts",
    "return",
    "trim",
    "ungreedy",
    "unicode",
];

impl Options {
    fn new(options: Vec<Term>) -> Outcome<Options> {
        for option in &options {
            let name =
                &*option.as_tuple().and_then(<[Term]>::first).unwrap_or(option).as_name().or_badarg()?;
            if !KNOWN_OPTIONS.contains(&name) {
                return Err(Fault::fatal(format!("macrowalk's `re` has no option `{name}`")));
            }
        }
        Ok(Options(options))
    }

    fn has(&self, flag: &str) -> bool {
        self.0.iter().any(|option| option.is(flag))
    }

    /// What follows `name` in its tuple.
    fn values(&self, name: &str) -> &[Term] {
        let tuples = self.0.iter().filter_map(|option| option.as_tuple()?.split_first());
        tuples.filter(|(key, _)| key.is(name)).map(|(_, values)| values).next().unwrap_or_default()
    }

    /// Without `unicode`, each byte is a character.
    fn text(&self, data: &Term) -> Outcome<String> {
        if self.has("unicode") { chardata::text(data) } else { chardata::latin1_text(data) }
    }

    /// The inner error is a mistake in the pattern.
    fn regex(&self, pattern: &str) -> Outcome<Result<Regex, String>> {
        meter::charge(1000 + pattern.len() * 100);
        reserve(pattern.len(), 512)?;
        // A search keeps the places of all groups for each state of the compiled pattern.
        let groups = pattern.matches('(').count() + 1;
        let built = RegexBuilder::new(pattern)
            .size_limit(LARGEST_PATTERN.min(meter::LARGEST_VALUE / groups))
            .case_insensitive(self.has("caseless"))
            .multi_line(self.has("multiline"))
            .dot_matches_new_line(self.has("dotall"))
            .ignore_whitespace(self.has("extended"))
            .swap_greed(self.has("ungreedy"))
            .build();
        match built.map_err(|error| error.to_string()) {
            Err(cause) if cause.contains("not supported") => {
                Err(Fault::fatal(format!("macrowalk's `re` cannot run this pattern: {cause}")))
            }
            Err(cause) if cause.contains("size limit") => {
                Err(Fault::limit("this pattern is too large for macrowalk's `re`"))
            }
            built => Ok(built),
        }
    }
}

/// Where each group matched, the whole match first.
type Groups = Vec<Option<Range<usize>>>;

struct Search {
    subject: String,
    regex: Regex,
    options: Options,
    /// The last place in `subject` whose offset in the original was asked for, and that offset.
    last_offset: Cell<(usize, usize)>,
    /// The bytes that the result takes so far.
    made: Cell<usize>,
}

impl Search {
    fn new(subject: &Term, pattern: &Term, options: Option<&Term>) -> Outcome<Search> {
        let (pattern, compiled_with) = match fields(pattern) {
            Some([tag, source, options]) if tag.is("re_pattern") => (source, Some(options)),
            _ => (pattern, None),
        };
        let options = Options::new([option_list(options)?, option_list(compiled_with)?].concat())?;
        let regex = options.regex(&options.text(pattern)?)?.map_err(|_| badarg())?;
        Ok(Search {
            subject: options.text(subject)?,
            regex,
            options,
            last_offset: Cell::default(),
            made: Cell::default(),
        })
    }

    /// The first match, or all. As in Erlang, an empty match may directly follow another match.
    fn matches(&self, all: bool) -> Outcome<Vec<(Range<usize>, Groups)>> {
        let mut start =
            self.options.values("offset").first().map_or(Some(0), |at| self.position(at)).or_badarg()?;
        let mut found = Vec::new();
        meter::charge(self.subject.len().saturating_mul(self.regex.as_str().len() + 4));
        while let Some(captures) = self.regex.captures_at(&self.subject, start) {
            let groups: Groups = captures.iter().map(|group| group.map(|group| group.range())).collect();
            let whole = groups.first().cloned().flatten().unwrap_or_default();
            if self.options.has("anchored") && whole.start != start {
                break;
            }
            let step = self.subject[whole.end..].chars().next().map_or(1, char::len_utf8);
            start = whole.end + if whole.is_empty() { step } else { 0 };
            if !(whole.is_empty() && self.options.has("notempty")) {
                reserve(found.len(), 128 * groups.len())?;
                found.push((whole, groups));
            }
            if start > self.subject.len() || !(all || found.is_empty()) {
                break;
            }
        }
        Ok(found)
    }

    /// The place in `subject` of a byte offset in the original.
    fn position(&self, offset: &Term) -> Option<usize> {
        let mut places = self.subject.char_indices().map(|(place, _)| place).chain([self.subject.len()]);
        let offset = offset.as_count()?;
        if self.options.has("unicode") { places.find(|place| *place == offset) } else { places.nth(offset) }
    }

    /// The byte offset in the original of a place in `subject`.
    fn offset(&self, place: usize) -> usize {
        if self.options.has("unicode") {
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
        let number =
            |name: &str| self.regex.capture_names().position(|own| own == Some(name)).unwrap_or(usize::MAX);
        let Some(wanted) = self.options.values("capture").first() else { return Ok((0..used).collect()) };
        Ok(match wanted.as_name().as_deref() {
            Some("all") => (0..used).collect(),
            Some("all_but_first") => (1..used).collect(),
            Some("first") => vec![0],
            Some("all_names") => self
                .regex
                .capture_names()
                .flatten()
                .collect::<BTreeSet<_>>()
                .into_iter()
                .map(number)
                .collect(),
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

    /// Adds a replacement, in which `&` is the match and `\1`, `\g1` or `\g{1}` a group.
    fn substitute(&self, replacement: &str, groups: &Groups, out: &mut String) -> Outcome<()> {
        let mut rest = replacement.chars();
        while let Some(c) = rest.next() {
            match (c, group_reference(rest.as_str())) {
                ('&', _) => *out += self.slice(groups.first()),
                ('\\', Some((number, after))) => {
                    *out += self.slice(groups.get(number));
                    rest = after.chars();
                }
                ('\\', None) => out.push(rest.next().unwrap_or(c)),
                _ => out.push(c),
            }
            reserve(out.len(), 1)?;
        }
        Ok(())
    }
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
    Ok(match options.regex(&options.text(&arguments[0])?)? {
        Ok(_) => couple(
            atom!("ok"),
            Term::tuple([atom!("re_pattern"), arguments[0].clone(), Term::list(options.0)]),
        ),
        Err(cause) => couple(atom!("error"), couple(string(&cause)?, 0)),
    })
}

fn run(arguments: &[Term]) -> Outcome {
    let search = Search::new(&arguments[0], &arguments[1], arguments.get(2))?;
    let global = search.options.has("global");
    let matches = search.matches(global)?;
    let wants_none =
        search.options.values("capture").first().is_some_and(|spec| spec.is("none") || spec.is_nil());
    match matches.first() {
        None => Ok(atom!("nomatch")),
        Some(_) if wants_none => Ok(atom!("match")),
        Some((_, groups)) if !global => Ok(couple(atom!("match"), search.captured(groups)?)),
        Some(_) => {
            let all =
                matches.iter().map(|(_, groups)| search.captured(groups)).collect::<Outcome<Vec<_>>>()?;
            Ok(couple(atom!("match"), Term::list(all)))
        }
    }
}

fn replace(arguments: &[Term]) -> Outcome {
    let search = Search::new(&arguments[0], &arguments[1], arguments.get(3))?;
    let replacement = search.options.text(&arguments[2])?;
    let (mut out, mut copied) = (String::new(), 0);
    for (whole, groups) in search.matches(search.options.has("global"))? {
        out += &search.subject[copied..whole.start];
        search.substitute(&replacement, &groups, &mut out)?;
        copied = whole.end;
    }
    search.output(&(out + &search.subject[copied..]), search.options.values("return").first())
}

/// Each piece is followed by the groups of the match that ends it.
fn split(arguments: &[Term]) -> Outcome {
    let search = Search::new(&arguments[0], &arguments[1], arguments.get(2))?;
    let (options, subject) = (&search.options, &search.subject);
    let parts = options.values("parts").first().and_then(Term::as_count);
    let (mut rows, mut copied) = (Vec::new(), 0);
    for (whole, groups) in search.matches(true)? {
        if whole.end > copied && parts != Some(rows.len() + 1) {
            let captured = groups.iter().skip(1).map(|group| search.slice(Some(group)));
            rows.push(std::iter::once(&subject[copied..whole.start]).chain(captured).collect());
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
