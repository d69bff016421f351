//! Compiles functions, with their optional parameters.

use std::rc::Rc;

use super::Compiler;
use crate::dialect::oftlisp::{errors::wrong_count, parameters::Parameters};
use crate::machine::{
    Action, Args, Arity, Clause, Clauses, Code, Env, Fault, Flow, Lambda, Machine, Miss, Names, Op,
    Otherwise, Outcome, Site, Special, Storage,
};
use crate::term::{Symbol, Term};

impl Compiler {
    /// `parts` is the parameter list followed by the body.
    pub(super) fn lambda(&self, site: &Site, name: Option<Symbol>, parts: &Term) -> Outcome<Rc<Lambda>> {
        let parameters = Parameters::of(parts.car().unwrap_or(parts))?;
        let names: Rc<Names> =
            Rc::new(parameters.names.iter().map(|name| (name.clone(), Storage::Value)).collect());
        let inner = self.declaring(&names);
        let defaults: Vec<Code> =
            parameters.defaults.iter().map(|default| inner.expression(default)).collect();
        let body = inner.body(site, parts.skip(1));
        let (least, named) = (parameters.required, parameters.required + defaults.len());
        let clause = |arity, body| Clause::plain(site.form.clone(), arity, names.clone(), body);
        let mut list = Vec::new();
        if parameters.has_rest || defaults.is_empty() {
            let arity = if parameters.has_rest { Arity::at_least(named) } else { Arity::exactly(named) };
            list.push(clause(arity, body.clone()));
        }
        if !defaults.is_empty() {
            let action =
                Box::new(FillDefaults { names: names.clone(), required: least, optional: defaults.len() });
            let later = defaults.into_iter().chain([body]).collect();
            let fill = site.quietly().leaf(Op::Special(Special { action, later, clauses: Vec::new() }));
            list.push(clause(Arity::between(least, named), fill));
        }
        let clauses = Clauses { list, otherwise: Otherwise::Raise(refuse) };
        Ok(Rc::new(Lambda { name, site: site.clone(), clauses }))
    }
}

fn refuse(clauses: &Clauses, args: &[Term], _: &[Miss]) -> Fault {
    let (first, last) = (&clauses.list[0], &clauses.list[clauses.list.len() - 1]);
    let name = match &*first.form.head_name() {
        "fn" => "the function".into(),
        "defn" | "defmacro" => first.form.skip(1).head_name(),
        name => name.into(),
    };
    wrong_count(&name, Arity::between(last.arity.least, first.arity.most), args.len())
}

/// Completes a frame that lacks some arguments, one at a time. Its node's `later` holds each
/// default and then the body.
struct FillDefaults {
    names: Rc<Names>,
    required: usize,
    optional: usize,
}

impl Action for FillDefaults {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, _: Args) -> Outcome<Flow> {
        let filled = env.values().len();
        let next = (filled - self.required).min(self.optional);
        let later = code.later()[next].clone();
        if filled == self.names.slots().len() {
            return Ok(Flow::Eval(later, env.clone()));
        }
        let (names, code, frame) = (self.names.clone(), code.clone(), env.clone());
        machine.then(move |_, value| {
            let values = frame.values().iter().cloned().chain([value]).collect();
            Flow::Eval(code, frame.outward(1).extend(&names, values))
        });
        Ok(if next < self.optional { Flow::Eval(later, env.clone()) } else { Flow::Return(Term::NIL) })
    }
}
