//! `syntax-rules`: hygienic macros made of patterns and templates.

mod pattern;
mod template;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::state::ScopeId;
use crate::machine::{Env, Fault, Flow, Machine, Names, Outcome, Scope, Storage, Transformer};
use crate::term::{Symbol, Term};
use pattern::{Matching, Pattern, Variables};
use template::Template;

/// How deep a pattern or a template may nest. Both are followed by native recursion.
const MOST_DEPTH: u32 = 200;

pub(super) struct Rules {
    rules: Vec<Rule>,
    defined_in: ScopeId,
}

struct Rule {
    written: Term,
    /// For the operands: the keyword's own place is not matched.
    pattern: Pattern,
    variables: Rc<Names>,
    template: Template,
}

/// The symbols that are special in one `syntax-rules`.
struct Vocabulary {
    /// `None` for the usual `...`.
    ellipsis: Option<Symbol>,
    literals: FxHashSet<Symbol>,
}

impl Vocabulary {
    fn is_literal(&self, term: &Term) -> bool {
        term.as_symbol().is_some_and(|name| self.literals.contains(&name))
    }

    fn is_ellipsis(&self, term: &Term) -> bool {
        self.ellipsis.map_or_else(|| term.is("..."), |own| term.as_symbol() == Some(own))
            && !self.is_literal(term)
    }
}

fn check_depth(depth: u32) -> Outcome<()> {
    if depth < MOST_DEPTH {
        return Ok(());
    }
    Err(Fault::limit(format!("a pattern or a template is nested more than {MOST_DEPTH} deep")))
}

fn mistake(message: String, place: &Term) -> Fault {
    Fault::fatal(message).at(place.origin().written_at())
}

pub(super) fn parse(written: &Term, defined_in: ScopeId) -> Outcome<Rules> {
    let Some(mut operands) = written.operands_of("syntax-rules") else {
        let fault = mistake(format!("a transformer must be `syntax-rules`, not {}", brief(written)), written);
        return Err(fault.with_hint("for a macro that computes its result, use `define-macro`"));
    };
    let ellipsis = operands.head();
    operands = operands.skip(usize::from(ellipsis.is_some()));
    let is_sound = |(literals, rules): &(&Term, &Term)| {
        literals.length().and(rules.length()).is_some() && literals.items().all(|it| it.as_symbol().is_some())
    };
    let (literals, rules) = operands.split().filter(is_sound).ok_or_else(|| {
        let fault = mistake(format!("malformed `syntax-rules`: {}", brief(written)), written);
        fault.with_hint("write (syntax-rules (literal ...) (pattern template) ...)")
    })?;
    // A string before the rules documents the macro.
    let rules = rules.skip(usize::from(rules.car().and_then(Term::as_text).is_some()));
    let vocabulary =
        Vocabulary { ellipsis, literals: literals.items().filter_map(Term::as_symbol).collect() };
    Ok(Rules {
        rules: rules.items().map(|rule| Rule::parse(rule, &vocabulary)).collect::<Outcome<_>>()?,
        defined_in,
    })
}

impl Rule {
    fn parse(rule: &Term, vocabulary: &Vocabulary) -> Outcome<Rule> {
        let malformed =
            || mistake(format!("a rule is ((_ pattern ...) template), not {}", brief(rule)), rule);
        let [written, template] =
            rule.exactly().filter(|[pattern, _]| pattern.is_pair()).ok_or_else(malformed)?;
        let mut variables = Variables::default();
        let pattern = Pattern::of_operands(written, vocabulary, &mut variables)?;
        let template = Template::parse(template, vocabulary, &variables)?;
        let variables = Rc::new(variables.names.into_iter().map(|name| (name, Storage::Value)).collect());
        Ok(Rule { written: written.clone(), pattern, variables, template })
    }
}

impl Transformer for Rules {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        let mut misses = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let mut matching = Matching { machine, scope, defined_in: self.defined_in, values: Vec::new() };
            if let Err(miss) = matching.run(&rule.pattern, call.skip(1)) {
                misses.push(miss);
                continue;
            }
            let values = matching.values;
            machine.note_clause(
                Some(index),
                Env::EMPTY.extend(&rule.variables, values.iter().cloned().collect()),
                misses,
            );
            return rule.template.fill(machine, values, self.defined_in, scope).map(Flow::Return);
        }
        machine.note_clause(None, Env::EMPTY, misses);
        let fault = Fault::fatal(format!("no rule of `{}` matches {}", call.head_name(), brief(call)));
        let patterns: Vec<String> = self.rules.iter().map(|rule| brief(&rule.written)).collect();
        Err(if patterns.is_empty() {
            fault
        } else {
            fault.with_hint(format!("it takes {}", patterns.join(" or ")))
        })
    }

    fn clauses(&self) -> Vec<Term> {
        self.rules.iter().map(|rule| rule.written.clone()).collect()
    }

    fn is_hygienic(&self) -> bool {
        true
    }
}
