//! `syntax-rules`: hygienic macros made of patterns and templates.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::dialect::scheme::hygiene::new_alias;
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::patterns::{Matching, Pattern, Template, Variables, Vocabulary, mistake};
use crate::dialect::scheme::state::{Aliases, ScopeId, state, state_mut};
use crate::machine::{Env, Fault, Flow, Machine, Names, Outcome, Scope, Transformer};
use crate::term::Term;

pub(super) struct Rules {
    written: Term,
    defined_in: ScopeId,
    /// Most macros of a library are never used.
    parsed: OnceCell<Outcome<Vec<Rule>>>,
}

struct Rule {
    written: Term,
    /// For the operands: the keyword's own place is not matched.
    pattern: Pattern,
    variables: Rc<Names>,
    template: Template,
}

impl Rules {
    pub(super) fn new(written: &Term, defined_in: ScopeId) -> Rules {
        Rules { written: written.clone(), defined_in, parsed: OnceCell::new() }
    }

    pub(super) fn check(&self) -> Outcome<()> {
        self.rules().map(drop)
    }

    fn rules(&self) -> Outcome<&[Rule]> {
        self.parsed.get_or_init(|| parse(&self.written)).as_deref().map_err(Fault::clone)
    }
}

fn parse(written: &Term) -> Outcome<Vec<Rule>> {
    let ellipsis = written.skip(1).head();
    let operands = written.skip(1 + usize::from(ellipsis.is_some()));
    let is_sound = |(literals, rules): &(&Term, &Term)| {
        literals.length().and(rules.length()).is_some() && literals.items().all(|it| it.as_symbol().is_some())
    };
    let (literals, rules) = operands.split().filter(is_sound).ok_or_else(|| {
        let fault = mistake(format!("malformed `syntax-rules`: {}", brief(written)), written);
        fault.with_hint("write (syntax-rules (literal ...) (pattern template) ...)")
    })?;
    // A string before the rules documents the macro.
    let rules = rules.skip(usize::from(rules.car().and_then(Term::as_text).is_some()));
    let vocabulary = Vocabulary::new(ellipsis, literals);
    rules.items().map(|rule| Rule::parse(rule, &vocabulary)).collect()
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
        Ok(Rule { written: written.clone(), pattern, variables: Rc::new(variables.shown()), template })
    }
}

impl Transformer for Rules {
    fn invoke(self: Rc<Self>, machine: &mut Machine, call: &Term, scope: &Scope) -> Outcome<Flow> {
        let (rules, defined_in, mut misses) = (self.rules()?, self.defined_in, Vec::new());
        for (index, rule) in rules.iter().enumerate() {
            let mut matching = Matching { machine, scope, defined_in, values: Vec::new() };
            if let Err(miss) = matching.run(&rule.pattern, call.skip(1)) {
                misses.push(miss);
                continue;
            }
            let (values, mark) = (matching.values, state(machine).marks.next());
            let bindings = Env::EMPTY.extend(&rule.variables, values.iter().cloned().collect());
            machine.note_clause(Some(index), bindings, misses);
            let renamed =
                |symbol: &(_, _)| (symbol.0, new_alias(machine, *symbol, (mark, defined_in), scope));
            let aliases = Aliases::new(rule.template.symbols.iter().map(renamed).collect());
            if !aliases.is_empty() {
                state_mut(machine).marks.take(defined_in, aliases.clone());
            }
            return rule.template.fill(machine, values, &aliases).map(Flow::Return);
        }
        machine.note_clause(None, Env::EMPTY, misses);
        let fault = Fault::fatal(format!("no rule of `{}` matches {}", call.head_name(), brief(call)));
        let patterns: Vec<String> = rules.iter().map(|rule| brief(&rule.written)).collect();
        Err(if patterns.is_empty() {
            fault
        } else {
            fault.with_hint(format!("it takes {}", patterns.join(" or ")))
        })
    }

    fn clauses(&self) -> Vec<Term> {
        self.rules().unwrap_or_default().iter().map(|rule| rule.written.clone()).collect()
    }

    fn is_hygienic(&self) -> bool {
        true
    }
}
