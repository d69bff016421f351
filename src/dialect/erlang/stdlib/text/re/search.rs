//! Compiling a pattern, and finding its matches one at a time.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use fancy_regex::{CompileError, Error, ParseError, Regex, RegexBuilder, RegexInput};

use super::options::Options;
use super::pcre::{Flags, Translation, translate};
use crate::machine::{Fault, Outcome, reserve};
use crate::term::meter;

/// The most bytes that a compiled pattern may take.
const LARGEST_PATTERN: usize = 10 << 20;

/// How often one search may go back to try another way. PCRE has the same limit.
const MOST_BACKTRACKS: usize = 10_000_000;

/// Only short patterns are kept, and of those so many.
const MOST_KEPT: usize = 32;

/// Where each group matched, the whole match first.
pub(super) type Groups = Vec<Option<Range<usize>>>;

pub(super) fn whole(groups: &Groups) -> Range<usize> {
    groups.first().cloned().flatten().unwrap_or_default()
}

/// A translated pattern, whether it takes no empty match, and its compiled form.
struct Kept(String, bool, Rc<Regex>);

thread_local! {
    /// The last used comes last.
    static KEPT: RefCell<Vec<Kept>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct Pattern {
    pub(super) translation: Translation,
    regex: Rc<Regex>,
    is_anchored: bool,
    takes_empty: bool,
}

/// Compiles a translated pattern; with `is_filled`, so that it takes no empty match.
fn compiled(translation: &Translation, is_filled: bool) -> Result<Rc<Regex>, Error> {
    let pattern = &translation.pattern;
    let known = KEPT.with_borrow_mut(|kept| {
        let index = kept.iter().rposition(|it| it.0 == *pattern && it.1 == is_filled)?;
        kept[index..].rotate_left(1);
        kept.last().map(|it| it.2.clone())
    });
    if let Some(regex) = known {
        return Ok(regex);
    }
    // A search keeps the places of all groups for each state of the compiled pattern.
    let size = LARGEST_PATTERN.min(meter::LARGEST_VALUE / (translation.names.len() + 1));
    let mut builder = RegexBuilder::new(pattern);
    builder.delegate_size_limit(size).backtrack_limit(MOST_BACKTRACKS).find_not_empty(is_filled);
    let regex = Rc::new(builder.build()?);
    KEPT.with_borrow_mut(|kept| {
        if kept.len() == MOST_KEPT {
            kept.remove(0);
        }
        kept.extend((pattern.len() < 1000).then(|| Kept(pattern.clone(), is_filled, regex.clone())));
    });
    Ok(regex)
}

impl Pattern {
    /// The inner error is a mistake in the pattern.
    pub(super) fn new(text: &str, options: &Options, subject: &str) -> Outcome<Result<Pattern, String>> {
        meter::charge(1000 + text.len() * 100);
        reserve(text.len(), 512)?;
        let flags = Flags {
            is_multiline: options.has("multiline"),
            is_extended: options.has("extended"),
            is_ungreedy: options.has("ungreedy"),
            has_properties: options.has("ucp"),
            has_final_newline: subject.ends_with('\n') && !options.has("dollar_endonly"),
        };
        let mut translation = match translate(text, flags) {
            Ok(translation) => translation,
            Err(mistake) => return Ok(Err(mistake.into())),
        };
        for (option, flag) in [("caseless", "(?i)"), ("dotall", "(?s)")] {
            translation.pattern.insert_str(0, if options.has(option) { flag } else { "" });
        }
        let too_large = || Fault::limit("this pattern is too large for macrowalk's `re`");
        let lacking =
            |error: &Error| Fault::fatal(format!("macrowalk's `re` cannot run this pattern: {error}"));
        let (is_anchored, takes_empty) = (options.has("anchored"), !options.has("notempty"));
        match compiled(&translation, false) {
            Ok(regex) => Ok(Ok(Pattern { translation, regex, is_anchored, takes_empty })),
            Err(error) => match &error {
                Error::ParseError(_, ParseError::RecursionExceeded) => Err(too_large()),
                Error::ParseError(_, ParseError::UnknownFlag(_) | ParseError::InvalidEscape(_)) => {
                    Err(lacking(&error))
                }
                Error::CompileError(cause) => match &**cause {
                    CompileError::InnerError(inner) if inner.size_limit().is_some() => Err(too_large()),
                    CompileError::PatternTooComplex => Err(too_large()),
                    CompileError::FeatureNotYetSupported(_) => Err(lacking(&error)),
                    _ => Ok(Err(error.to_string())),
                },
                _ => Ok(Err(error.to_string())),
            },
        }
    }

    /// The first match from `start` on; with `is_retry`, one that starts there and is not empty.
    fn find(&self, subject: &str, start: usize, is_retry: bool) -> Outcome<Option<Groups>> {
        // A pattern that can only match nothing does not compile this way.
        let regex = if is_retry || !self.takes_empty {
            compiled(&self.translation, true).ok()
        } else {
            Some(self.regex.clone())
        };
        let Some(regex) = regex else { return Ok(None) };
        let input = RegexInput::new(subject).from_pos(start).anchored(self.is_anchored || is_retry);
        let found = regex.captures_input(input).map_err(|_| {
            Fault::limit(
                "this pattern backtracks ten million times or a million deep, the limits for one search",
            )
        })?;
        Ok(found.map(|captures| captures.iter().map(|group| group.map(|group| group.range())).collect()))
    }

    /// Hands `take` the next match, and gives where to go on and the work that it took. As in Erlang, an
    /// empty match may follow another directly, and is followed by a longer one at its place if there is one.
    pub(super) fn step(
        &self,
        subject: &str,
        start: usize,
        mut take: impl FnMut(Groups),
    ) -> Outcome<(Option<usize>, usize)> {
        let found = self.find(subject, start, false)?;
        let range = found.as_ref().map(whole);
        found.into_iter().for_each(&mut take);
        let mut end = range.as_ref().map(|it| it.end);
        if let Some(empty) = range.filter(Range::is_empty) {
            let longer = if empty.start == start { self.find(subject, start, true)? } else { None };
            let next = subject[empty.end..].chars().next().map(|it| empty.end + it.len_utf8());
            end = longer.as_ref().map(|it| whole(it).end).filter(|it| *it > start).or(next);
            longer.into_iter().for_each(take);
        }
        // How far the search has read cannot be asked, so one that may have read on pays for a part of that.
        let read = end.unwrap_or(subject.len()).saturating_sub(start);
        let read_on = if self.translation.may_read_on { (subject.len() - start) / 32 } else { 0 };
        let work = read.saturating_mul(self.translation.pattern.len().min(16)) + read_on + 64;
        meter::charge(work);
        Ok((end, work))
    }
}
