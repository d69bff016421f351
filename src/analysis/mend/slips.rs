//! The ways to mistype a quote, a backquote, a comma or a splice, each with the evidence that betrays it.
//!
//! A trial refutes nearly every wrong comma or splice, so little evidence is asked of those. A quote
//! silences whatever it stands before, so it is proposed only for what reads as data.

use super::candidate::Candidate;
use super::evidence::{Evidence, Shape};
use super::quoting::{Datum, Mark};
use crate::machine::Flaw;
use crate::term::Term;

/// How many parts of a list are weighed, and from how many stray commas the search for a template starts.
const WEIGHED_PARTS: usize = 200;
const FOLLOWED_COMMAS: usize = 8;

pub(super) fn candidates(evidence: &Evidence<'_>) -> Vec<Candidate> {
    let mut found = evidence.commas_outside_a_template();
    let is_endless = evidence.symptom.is_endless(evidence.machine);
    for datum in &evidence.form.data {
        match (datum.mark, datum.level) {
            (None, 1..) if datum.is_list() => {
                found.extend(evidence.list_without_comma(datum));
                found.extend(evidence.computed_too_late(datum));
            }
            (None, 1..) => found.extend(evidence.variable_without_comma(datum)),
            (Some(Mark::Comma), 1..) if is_endless => {
                found.extend(
                    evidence.comma_for_splice(datum).filter(|_| evidence.shape(datum) == Shape::Rest),
                );
            }
            _ if is_endless => {}
            (Some(Mark::Comma), 1..) => {
                found.extend(evidence.comma_for_splice(datum));
                found.extend(evidence.value_without_quote(datum));
                found.extend(evidence.needless_comma(datum));
                found.extend(evidence.inner_template_without_backquote(datum));
            }
            (Some(Mark::Splice), 1..) => {
                found.extend(evidence.splice_for_comma(datum));
                found.extend(evidence.inner_template_without_backquote(datum));
            }
            (Some(Mark::Quote | Mark::Backquote), _) => found.extend(evidence.needless_quote(datum)),
            _ => {}
        }
    }
    found.extend(evidence.data_without_quote());
    found.extend(evidence.template_without_quote());
    found
}

impl Evidence<'_> {
    fn with_mark(&self, datum: &Datum, mark: Mark, weight: i32, reason: String) -> Candidate {
        let verb = match mark {
            Mark::Quote => "quote it",
            Mark::Backquote => "add a backquote",
            Mark::Comma => "add a comma",
            Mark::Splice => "splice it in",
        };
        let own = datum.mark.map_or("", Mark::text);
        let title = format!("{verb}: {}{own}{}", mark.text(), self.form.excerpt(datum));
        Candidate::new(weight, title, self.form.add_mark(datum, mark), reason)
    }

    fn remarked(&self, datum: &Datum, mark: Option<Mark>, weight: i32, reason: String) -> Option<Candidate> {
        let verb = match (datum.mark?, mark) {
            (_, Some(Mark::Splice)) => "splice it in",
            (_, Some(Mark::Comma)) => "insert it whole",
            (_, Some(_)) => "use a backquote",
            (Mark::Quote, None) => "drop the quote",
            (Mark::Backquote, None) => "drop the backquote",
            (_, None) => "drop the comma",
        };
        let title = format!("{verb}: {}{}", mark.map_or("", Mark::text), self.form.excerpt(datum));
        Some(Candidate::new(weight, title, self.form.change_mark(datum, mark)?, reason))
    }

    /// How a sentence refers to a datum: by its name, if it is one or marks one.
    fn subject(&self, datum: &Datum) -> String {
        let bare = if datum.mark.is_some() { datum.term.nth(1) } else { Some(&datum.term) };
        bare.and_then(Term::as_name).map_or("this".into(), |name| format!("`{name}`"))
    }

    /// A backquote was left out or typed as a quote, or else a comma is one too many.
    fn commas_outside_a_template(&self) -> Vec<Candidate> {
        let form = self.form;
        let strays: Vec<&Datum> = form.data.iter().filter(|it| it.is_unquote() && it.level == 0).collect();
        let is_unquoted =
            |it: &Datum| form.outward(it).any(|around| around.is_unquote() && around.level == 0);
        let mut found = Vec::new();
        for stray in strays.iter().take(FOLLOWED_COMMAS) {
            let around = form.outward(stray).take_while(|it| it.depth > 0 && it.level == 0);
            for template in around.take_while(|it| it.is(stray) || !it.is_unquote()) {
                let held = strays.iter().filter(|it| template.holds(it)).count();
                // A variable that is also used without a comma is not inside the template.
                let is_variable = |it: &&Datum| {
                    it.is_code()
                        && !is_unquoted(it)
                        && form.namesakes(it).any(|other| is_unquoted(other) && !other.is_head)
                };
                let doubts =
                    form.inside(template).iter().take(WEIGHED_PARTS).filter(is_variable).take(2).count();
                let weight =
                    80 + (40 * held / strays.len()) as i32 - 12 * doubts as i32 - template.depth as i32;
                if template.mark == Some(Mark::Quote) {
                    let reason = "this is a plain quote, so the commas in it were not filled in".into();
                    found.extend(self.remarked(template, Some(Mark::Backquote), weight + 20, reason));
                }
                if !template.is_quoted && form.parent(template).is_none_or(|it| !it.is_unquote()) {
                    let reason = "this has commas but no backquote, so it was taken for code to run".into();
                    let weight = if template.is(stray) { weight - 60 } else { weight };
                    found.push(self.with_mark(template, Mark::Backquote, weight, reason));
                }
            }
            let is_separator = form.text_from(stray).chars().nth(1).is_some_and(char::is_whitespace);
            let reason = "this comma stands in no backquote".into();
            found.extend(self.remarked(stray, None, if is_separator { 150 } else { 62 }, reason));
        }
        found
    }

    /// Both ways to unquote a datum, the likelier with more weight.
    fn unquoted(&self, datum: &Datum, weight: i32, reason: &str) -> Vec<Candidate> {
        let weights = match self.shape(datum) {
            _ if self.form.mark_on(datum).is_some() => [Some(weight), None],
            Shape::Atom => [Some(weight), None],
            Shape::Rest => [Some(weight - 2), Some(weight)],
            Shape::Unknown | Shape::Table | Shape::Form => [Some(weight), Some(weight - 2)],
        };
        let marks = [Mark::Comma, Mark::Splice].into_iter().zip(weights);
        marks.filter_map(|(mark, weight)| Some(self.with_mark(datum, mark, weight?, reason.into()))).collect()
    }

    fn variable_without_comma(&self, symbol: &Datum) -> Vec<Candidate> {
        let Some(is_unused) = self.is_unused_variable(symbol) else { return Vec::new() };
        let weight = 35
            + self.nearness(symbol)
            + 25 * i32::from(is_unused)
            + 15 * i32::from(self.held_the_name(symbol));
        let reason = format!(
            "{} has no comma, so its name went into the code and not its value",
            self.subject(symbol)
        );
        let mut found = self.unquoted(symbol, weight, &reason);
        let is_bare = |it: &&Datum| it.level == symbol.level && self.form.mark_on(it).is_none();
        let repeats: Vec<&Datum> = self.form.namesakes(symbol).filter(is_bare).collect();
        if repeats.len() > 1 {
            let everywhere = repeats.iter().map(|it| self.form.add_mark(it, Mark::Comma));
            found.push(self.with_mark(symbol, Mark::Comma, weight - 20, reason).and(everywhere));
        }
        found
    }

    /// A list in a template that is written as the macro's own code is.
    fn list_without_comma(&self, list: &Datum) -> Vec<Candidate> {
        let inside = self.form.inside(list);
        if list.term.head().is_none() || inside.iter().any(|it| it.is_unquote() && it.level == list.level) {
            return Vec::new();
        }
        let own = || inside.iter().take(WEIGHED_PARTS).filter(|it| it.level == list.level);
        let variables = own().filter(|it| !it.is_head).filter_map(|it| self.is_unused_variable(it)).max();
        let (is_helper, has_template) =
            (self.calls_a_helper(list), own().any(|it| it.mark == Some(Mark::Backquote)));
        if variables.is_none() && !is_helper && !has_template {
            return Vec::new();
        }
        let signs = [(variables == Some(true), 25), (is_helper, 15), (has_template, 40)];
        let weight = 30
            + self.nearness(list)
            + signs.iter().filter(|(holds, _)| *holds).map(|(_, it)| it).sum::<i32>();
        self.unquoted(
            list,
            weight,
            "this has no comma, so it went into the code and was not computed by the macro",
        )
    }

    /// A call that only the macro can make, with commas on its arguments instead of on itself.
    fn computed_too_late(&self, list: &Datum) -> Option<Candidate> {
        let is_helper = self.calls_a_helper(list) && self.culprit.is_some_and(|it| it.is(list));
        let is_argument = self.symptom.is_endless(self.machine)
            && self.form.parent(list).zip(self.culprit).is_some_and(|(call, culprit)| call.is(culprit))
            && self.form.inside(list).first().is_some_and(|head| self.is_computed_with(head));
        let inside = self.form.inside(list).iter().filter(|it| it.level == list.level);
        let commas: Vec<&Datum> = inside.filter(|it| it.is_unquote()).collect();
        if !(is_helper || is_argument)
            || commas.is_empty()
            || commas.iter().any(|it| it.mark == Some(Mark::Splice))
        {
            return None;
        }
        let quotes =
            commas.iter().filter_map(|it| self.form.parent(it)).filter(|it| it.mark == Some(Mark::Quote));
        let dropped = quotes.chain(commas.iter().copied()).map(|it| self.form.change_mark(it, None));
        let reason = "this went into the code, and was not computed by the macro".into();
        let title = "compute it in the macro: move the comma to the front".into();
        Some(
            Candidate::new(70, title, self.form.add_mark(list, Mark::Comma), reason)
                .and(dropped.collect::<Option<Vec<_>>>()?),
        )
    }

    fn comma_for_splice(&self, comma: &Datum) -> Option<Candidate> {
        let likelihood = match self.shape(comma) {
            _ if self.form.mark_on(comma).is_some() || self.form.is_tail(comma) => return None,
            Shape::Atom => return None,
            Shape::Form => 5,
            Shape::Unknown => 20,
            Shape::Table => 30,
            Shape::Rest => 45,
        };
        let weight = likelihood + self.nearness(comma) + 20 * i32::from(self.held_the_culprit(comma));
        let reason = format!("{} is a list, and was inserted as one form", self.subject(comma));
        self.remarked(comma, Some(Mark::Splice), weight, reason)
    }

    fn splice_for_comma(&self, splice: &Datum) -> Option<Candidate> {
        let (likelihood, what) = match self.shape(splice) {
            // In a pattern that is written out, a splice is no slip of the finger.
            _ if self.suspect.steps.is_empty()
                && self.symptom.place(self.machine)
                    == self.form.outward(splice).find(|it| it.level == 0).map(|it| it.pos) =>
            {
                return None;
            }
            _ if self.form.mark_on(splice).is_some() || self.form.is_tail(splice) => {
                (80, "stands for one form here")
            }
            Shape::Atom => (80, "is no list"),
            Shape::Form => (45, "is one form"),
            Shape::Table => (30, "is one form"),
            Shape::Unknown => (20, "is one form"),
            Shape::Rest => (10, "is one form"),
        };
        let reason = format!("{} {what}, but was spliced in as a list of forms", self.subject(splice));
        self.remarked(splice, Some(Mark::Comma), likelihood + self.nearness(splice), reason)
    }

    /// A name or a list that the macro was given as data.
    fn value_without_quote(&self, comma: &Datum) -> Option<Candidate> {
        let rejection = self.symptom.rejection()?;
        let (culprit, shape) = (&rejection.culprit, self.shape(comma));
        let is_rebuilt =
            culprit.origin().step().is_some() && culprit.car().is_some_and(|it| it.origin().step().is_none());
        let is_data =
            match shape {
                Shape::Unknown => rejection.within.origin().step().is_some() || culprit.is_pair(),
                _ => self.held_the_culprit(comma),
            } && (self.culprit_is_data || shape == Shape::Rest || (shape == Shape::Unknown && is_rebuilt));
        if !is_data || self.form.mark_on(comma) == Some(Mark::Quote) || self.is_computed_with(comma) {
            return None;
        }
        // Constants would pass as further arguments too, but are more often one list.
        let is_in_call =
            self.form.parent(comma).and_then(|it| it.term.car()).is_some_and(|it| !self.is_syntax(it));
        let holds_constants =
            culprit.is_pair() && culprit.items().all(|it| it.size() == 1 && it.as_symbol().is_none());
        let is_last_argument = is_in_call && holds_constants && self.form.next_sibling(comma).is_none();
        let weight = match (self.suspect.works_elsewhere, shape) {
            (true, _) => return None,
            (false, Shape::Unknown) if is_last_argument => 35 + self.nearness(comma),
            (false, _) if is_last_argument => 70 + self.nearness(comma),
            // A name that the macro computed is more often a variable whose binding went wrong.
            (false, _) if culprit.is_pair() || culprit.origin().pos().is_none() => 12 + self.nearness(comma),
            (false, _) => 35 + self.nearness(comma),
        };
        let reason = format!("the value of {} has no quote, so it was taken for code", self.subject(comma));
        Some(self.with_mark(comma, Mark::Quote, weight, reason))
    }

    /// A name or a list that the form itself spells out.
    fn data_without_quote(&self) -> Option<Candidate> {
        let form = self.form;
        let is_unbound = |it: &&Datum| it.term.as_symbol().is_some() && !it.is_head;
        let datum = self.culprit.filter(|_| self.culprit_is_data).or(self.raised.filter(is_unbound))?;
        let is_operator = datum.is_head && datum.term.as_symbol().is_some() && datum.level == 0;
        if is_operator || self.is_computed_with(datum) || form.parent(datum).is_some_and(Datum::is_unquote) {
            return None;
        }
        let Some(name) = datum.term.as_name() else {
            let reason = "this has no quote, so it was taken for code".into();
            let is_call =
                datum.term.car().is_some_and(|head| self.is_syntax(head) || self.calls_a_helper(datum));
            return (datum.is_list() && !is_call).then(|| self.with_mark(datum, Mark::Quote, 40, reason));
        };
        let is_tag = |it: &Datum| it.is_quoted || form.mark_on(it) == Some(Mark::Quote);
        let mut others = form.namesakes(datum).filter(|it| !it.is(datum) && it.level == datum.level);
        let is_operator =
            |it: &Datum| it.is_head && form.outward(it).nth(2).is_none_or(|list| list.term.head().is_some());
        let is_defined = |it: &Datum| {
            self.machine
                .dialect()
                .defined_name(&form.data[0].term)
                .is_some_and(|name| name.origin().pos() == Some(it.pos))
        };
        let is_variable = others.any(|it| !is_tag(it) && !is_operator(it) && !is_defined(it));
        let quoted = format!("'{}", form.excerpt(datum));
        let ends_there = |(at, _)| {
            form.file.text()[at + quoted.len()..].starts_with(|c: char| c.is_whitespace() || c == ')')
        };
        let is_quoted_elsewhere = form.file.text().match_indices(&quoted).any(ends_there);
        let labels_its_value = form.next_sibling(datum).is_some_and(|next| {
            next.mark.is_some() && form.inside(next).last().is_some_and(|it| it.term == datum.term)
        });
        let weight = match (labels_its_value, is_quoted_elsewhere) {
            (true, _) => 100,
            _ if is_variable => return None,
            (_, true) => 82,
            _ if name.chars().count() == 1 && self.suspect.steps.is_empty() => return None,
            _ if self.symptom.place(self.machine) == Some(datum.pos) => 50,
            _ => 70,
        };
        let reason = format!("`{name}` has no quote, so it was taken for a variable");
        Some(self.with_mark(datum, Mark::Quote, weight, reason))
    }

    /// A template with no commas, which the macro ran because nothing quotes it.
    fn template_without_quote(&self) -> Vec<Candidate> {
        let form = self.form;
        let Some(raised) = self.raised.filter(|it| it.is_code()) else { return Vec::new() };
        let program = || self.machine.log().into_iter().flat_map(|log| &log.program);
        let is_the_programs =
            |head: &Term| program().any(|it| self.machine.dialect().defined_name(it) == Some(head));
        if raised.term.car().is_some_and(|head| head.as_symbol().is_some() && !is_the_programs(head)) {
            return Vec::new();
        }
        let is_constant = |list: &&Datum| {
            let is_variable = |it: &Datum| {
                !it.is_head && form.namesakes(it).any(|other| other.is_code() && !list.holds(other))
            };
            list.is_code()
                && list.depth > 0
                && !form.inside(list).iter().any(|it| it.is_unquote() || is_variable(it))
        };
        let lists = form.outward(raised).take_while(is_constant).filter(|it| it.is_list());
        let reason = "this has no quote, so the macro ran it as its own code";
        lists.map(|list| self.with_mark(list, Mark::Quote, 48 - list.depth as i32, reason.into())).collect()
    }

    /// A name of the generated code, or a function written for it, that a comma hands to the macro.
    fn needless_comma(&self, comma: &Datum) -> Option<Candidate> {
        let operand = self.form.inside(comma).first()?;
        let is_unknown = self.raised.is_some_and(|it| it.is(operand) && it.term.as_symbol().is_some());
        let is_value = self.symptom.rejection().is_some_and(|it| matches!(it.culprit, Term::Object(_)));
        let reason =
            format!("{} belongs in the code, but the comma had the macro evaluate it", self.subject(comma));
        (is_unknown || is_value && operand.is_list())
            .then(|| self.remarked(comma, None, 10 + self.nearness(comma), reason))?
    }

    /// A comma that belongs to a template inside the template, which lacks its backquote.
    fn inner_template_without_backquote(&self, comma: &Datum) -> Vec<Candidate> {
        let is_unbound = self.raised.is_some_and(|it| comma.holds(it) && it.term.as_symbol().is_some());
        let around = self.form.outward(comma).skip(1).take_while(|it| is_unbound && it.level == comma.level);
        let candidate = |template: &Datum| {
            let reason =
                "this has no backquote of its own, so its commas belong to the template around it".into();
            match template.mark {
                Some(Mark::Quote) => self.remarked(template, Some(Mark::Backquote), 75, reason),
                _ if template.is_list() => {
                    Some(self.with_mark(template, Mark::Backquote, 45 - template.depth as i32, reason))
                }
                _ => Some(self.with_mark(template, Mark::Backquote, 65, reason)),
            }
        };
        around.take(6).filter_map(candidate).collect()
    }

    fn needless_quote(&self, quote: &Datum) -> Option<Candidate> {
        let operand = self.form.inside(quote).first()?;
        let hides_a_variable = quote.level == 0
            && self.culprit.is_some_and(|it| it.is(operand))
            && self.is_unused_variable(operand).is_some();
        let is_misplaced = matches!(
            self.symptom.flaw(),
            None | Some(Flaw::Malformed | Flaw::IllegalPattern | Flaw::UnknownName)
        ) && (quote.level > 0 || !self.form.inside(quote).iter().any(Datum::is_unquote))
            && (quote.level > 0 || self.suspect.steps.is_empty())
            && self.distance(quote) <= 2;
        // What was meant to bind the name may be a pattern that matches it instead.
        let hides_a_binder = quote.level > 0
            && self.symptom.flaw() == Some(Flaw::UnboundVariable)
            && self.symptom.culprit(self.machine) == Some(&operand.term);
        let weight = if hides_a_variable {
            90
        } else if hides_a_binder {
            55
        } else {
            5 + self.nearness(quote)
        };
        let reason = format!("{} has a quote too many", self.subject(quote));
        (hides_a_variable || hides_a_binder || is_misplaced)
            .then(|| self.remarked(quote, None, weight, reason))?
    }
}
