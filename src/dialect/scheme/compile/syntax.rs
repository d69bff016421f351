//! `syntax-case` and `syntax`, as they run in a transformer.

use std::rc::Rc;

use super::super::forms::CaseClause;
use super::super::hygiene::{rename_from, scope_of_call};
use super::super::library::{as_code, error, is_true};
use super::super::notation::brief;
use super::super::patterns::{Matching, Pattern, Template, Variables, Vocabulary};
use super::super::state::{Mark, ScopeId};
use super::{Place, clauses};
use crate::machine::{
    Action, Args, Arity, Clause, Code, Env, EventKind, Fault, Flow, Machine, Miss, MissKind, Names, Op,
    Outcome, Site, Special, Storage,
};
use crate::term::{Symbol, Term};

impl Place {
    pub(super) fn syntax_case(&self, site: &Site, subject: &Term, literals: &Term, written: &Term) -> Code {
        let (subject, vocabulary) = (self.expression(subject), Vocabulary::new(None, literals));
        let (mut patterns, mut list) = (Vec::new(), Vec::new());
        for (form, clause) in written.items().filter_map(|form| Some((form, CaseClause::parse(form)?))) {
            let mut variables = Variables::default();
            match Pattern::parse(clause.pattern, &vocabulary, &mut variables) {
                Ok(pattern) => patterns.push((pattern, Rc::new(variables.shown()))),
                Err(fault) => return site.failing(fault),
            }
            let (inner, names) = self.declare(variables.all.iter().map(|(name, _)| name), Storage::Value);
            let guards = clause.fender.iter().map(|fender| inner.expression(fender)).collect();
            let plain =
                Clause::plain(form.clone(), Arity::exactly(1), names, inner.expression(clause.output));
            list.push(Clause { guards, ..plain });
        }
        let action =
            Box::new(SyntaxCase { patterns: patterns.into(), written_in: self.compiler.source.scope });
        site.node(Op::Special(Special { action, later: Vec::new(), clauses: vec![clauses(list)] }), [subject])
    }

    pub(super) fn template(&self, site: &Site, written: &Term) -> Code {
        let depth =
            |name| if let (_, Mark::Pattern(depth)) = Mark::of(name)? { Some(depth as usize) } else { None };
        let variables = Variables::used_by(written, depth);
        match Template::parse(written, &Vocabulary::default(), &variables) {
            Ok(template) => site.action(
                Fill { template, written_in: self.compiler.source.scope },
                variables.all.iter().map(|(name, _)| self.expression(name)),
            ),
            Err(fault) => site.failing(fault),
        }
    }
}

/// Its operands are the pattern variables that the template uses.
struct Fill {
    template: Template,
    written_in: ScopeId,
}

impl Action for Fill {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, values: Args) -> Outcome<Flow> {
        let renamed = |&(name, is_operator): &(Symbol, bool)| {
            (name, rename_from(machine, name, is_operator, self.written_in))
        };
        let aliases: Vec<_> = self.template.symbols.iter().map(renamed).collect();
        let syntax = self.template.fill(machine, values.into_vec(), &aliases)?;
        machine.note(&code.site, env, || "the template gives".to_owned(), Some(&syntax));
        Ok(Flow::Return(syntax))
    }
}

#[derive(Clone)]
struct SyntaxCase {
    /// Each with its variables as the stepper shows them.
    patterns: Rc<[(Pattern, Rc<Names>)]>,
    written_in: ScopeId,
}

impl Action for SyntaxCase {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, mut values: Args) -> Outcome<Flow> {
        let subject = as_code(machine, &values.pop().unwrap_or_default())?;
        Choice { case: self.clone(), code: code.clone(), env: env.clone(), subject, misses: Vec::new() }
            .go_on(machine)
    }
}

/// A `syntax-case` that has tried a clause for each of its misses.
#[derive(Clone)]
struct Choice {
    case: SyntaxCase,
    code: Code,
    env: Env,
    subject: Term,
    misses: Vec<Miss>,
}

impl Choice {
    fn clauses(&self) -> &[Clause] {
        self.code.clauses().first().map_or(&[], |clauses| &clauses.list)
    }

    fn go_on(mut self, machine: &mut Machine) -> Outcome<Flow> {
        while let Some((pattern, names)) = self.case.patterns.get(self.misses.len()) {
            let (scope, defined_in) = (scope_of_call(machine), self.case.written_in);
            let mut matching = Matching { machine, scope, defined_in, values: Vec::new() };
            if let Err(miss) = matching.run(pattern, &self.subject) {
                self.misses.push(miss);
                continue;
            }
            let inner = self.env.extend(names, matching.values.into());
            let Some(fender) = self.clauses()[self.misses.len()].guards.first().cloned() else {
                return Ok(self.take(machine, inner));
            };
            let (flow, pattern) = (Flow::Eval(fender.clone(), inner.clone()), fender.site.form.clone());
            machine.then(move |machine, verdict| {
                if is_true(&verdict) {
                    return self.take(machine, inner);
                }
                self.misses.push(Miss {
                    kind: MissKind::Guard,
                    pattern,
                    value: self.subject.clone(),
                    argument: 0,
                });
                let site = Some((self.code.clone(), self.env.clone()));
                self.go_on(machine).unwrap_or_else(|fault| machine.raise(fault, site))
            });
            return Ok(flow);
        }
        self.tell_step(machine, None, Env::EMPTY);
        Err(self.refusal())
    }

    fn take(self, machine: &mut Machine, inner: Env) -> Flow {
        let (index, of) = (self.misses.len(), self.clauses().len());
        self.tell_step(machine, Some(index), inner.clone());
        let Clause { form, names, body, .. } = &self.clauses()[index];
        machine.show(&self.code.site, &inner, || EventKind::Match {
            values: [self.subject.clone()].into_iter().collect(),
            form: form.clone(),
            clause: index,
            of,
            bound: names.slots().len(),
            misses: self.misses.clone(),
        });
        Flow::Eval(body.clone(), inner)
    }

    /// If this is the `syntax-case` that takes the running macro's call apart, its clause is the step's.
    fn tell_step(&self, machine: &mut Machine, clause: Option<usize>, bindings: Env) {
        let Some(running) =
            machine.running_macro().filter(|it| it.step.is_some() && it.call.is_same(&self.subject))
        else {
            return;
        };
        let place = |pattern: Option<&Term>| pattern.map(|it| it.origin().pos());
        let patterns = running.definition.transformer().map(|it| it.clauses()).unwrap_or_default();
        if place(patterns.first()) != place(self.clauses().first().and_then(|it| it.form.car())) {
            return;
        }
        let told = self.misses.iter().zip(self.clauses()).map(|(miss, clause)| {
            let mut miss = miss.clone();
            match &mut miss.kind {
                // The keyword is no argument.
                MissKind::Length(Arity { least, most }) if miss.value.is_same(&self.subject) => {
                    *least = least.saturating_sub(1);
                    *most = if *most == usize::MAX { *most } else { most.saturating_sub(1) };
                }
                MissKind::Guard => {
                    miss.pattern =
                        written_fender(&running.definition.form, &clause.form).unwrap_or(miss.pattern);
                }
                _ => {}
            }
            miss
        });
        let misses = told.collect();
        machine.note_clause(clause, bindings, misses);
    }

    fn refusal(&self) -> Fault {
        let patterns: Vec<String> =
            self.clauses().iter().filter_map(|it| it.form.car()).take(6).map(brief).collect();
        let fault = error::violation(format!("no pattern of `syntax-case` matches {}", brief(&self.subject)));
        if patterns.is_empty() {
            fault
        } else {
            fault.with_hint(format!("it takes {}", patterns.join(" or ")))
        }
    }
}

/// A clause's fender as it stands in the macro's definition, with its own macro calls unexpanded.
fn written_fender(definition: &Term, clause: &Term) -> Option<Term> {
    let place = clause.origin().pos()?;
    let written = definition.descendants().find(|part| part.origin().pos() == Some(place))?;
    CaseClause::parse(written)?.fender.cloned()
}
