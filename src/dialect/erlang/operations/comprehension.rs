//! Comprehensions. Each qualifier gives a list of results, and a generator joins them.

use smallvec::smallvec;

use crate::dialect::erlang::values::bits::BitWriter;
use crate::dialect::erlang::values::errors::{badarg, tagged};
use crate::machine::{
    Action, Args, Builtin, Clauses, Code, Env, Flow, Machine, Op, Outcome, Pattern, Routine, Site, Special,
    reserve,
};
use crate::term::{Term, meter};

pub(crate) static JOIN_BITS: Builtin =
    Builtin::pure("bc", 1, "The bitstrings of a list, end to end.", |args| {
        let mut writer = BitWriter::default();
        reserve(args[0].items().filter_map(Term::as_bits).map(|bits| bits.bit_length() / 8).sum(), 1)?;
        for item in args[0].items() {
            let bits = item.as_bits().ok_or_else(badarg)?;
            meter::charge_bytes(bits.bytes().len());
            writer.put_bits(bits);
        }
        Ok(writer.finish().into())
    });

pub(crate) static RESULT: Builtin =
    Builtin::pure("lc", 1, "The list that a comprehension made.", |args| Ok(args[0].clone()));

/// Chooses from `clauses` for each item of a list, and joins the lists that they give.
pub(crate) fn generator(site: &Site, source: Code, clauses: Clauses) -> Code {
    site.node(
        Op::Special(Special { action: Box::new(Generator), later: Vec::new(), clauses: vec![clauses] }),
        [source],
    )
}

/// A bitstring as a list of pieces. The pattern takes one piece, and binds the rest last.
pub(crate) fn pieces(site: &Site, source: Code, piece: Pattern) -> Code {
    site.action(Pieces(piece), [source])
}

struct Pieces(Pattern);

impl Action for Pieces {
    fn run(&self, machine: &mut Machine, _: &Code, env: &Env, values: Args) -> Outcome<Flow> {
        let mut rest = values[0].as_bits().cloned().ok_or_else(|| tagged("bad_generator", &values[0]))?;
        let mut items = Vec::new();
        loop {
            let mut slots = Args::new();
            let is_match = self.0.run(machine, &[rest.clone().into()], env, &mut slots).is_ok();
            let shorter = slots.last().and_then(Term::as_bits);
            let Some(shorter) = shorter.filter(|it| is_match && it.bit_length() < rest.bit_length()) else {
                return Ok(Flow::Return(Term::list(items)));
            };
            reserve(items.len(), 128)?;
            items.extend(rest.slice(0, rest.bit_length() - shorter.bit_length()).map(Term::from));
            rest = shorter.clone();
        }
    }
}

struct Generator;

impl Action for Generator {
    fn run(&self, machine: &mut Machine, code: &Code, env: &Env, mut values: Args) -> Outcome<Flow> {
        let rest = values.pop().unwrap_or_default();
        if !rest.is_pair() && !rest.is_nil() {
            return Err(tagged("bad_generator", &rest));
        }
        machine.push(Box::new(Drawing { code: code.clone(), env: env.clone(), rest, results: Term::NIL }));
        Ok(Flow::Return(Term::NIL))
    }
}

/// Waits for the results of one item.
#[derive(Clone)]
struct Drawing {
    code: Code,
    env: Env,
    rest: Term,
    /// Newest first.
    results: Term,
}

fn reverse_onto(list: &Term, tail: Term) -> Term {
    list.items().fold(tail, |rest, item| Term::cons(item.clone(), rest))
}

impl Routine for Drawing {
    fn resume(mut self: Box<Self>, machine: &mut Machine, results: Term) -> Flow {
        self.results = reverse_onto(&results, std::mem::take(&mut self.results));
        let (item, rest) = match self.rest.split() {
            Some((item, rest)) => (item.clone(), rest.clone()),
            None if self.rest.is_nil() => return Flow::Return(reverse_onto(&self.results, Term::NIL)),
            None => return Flow::Raise(tagged("bad_generator", &self.rest)),
        };
        self.rest = rest;
        let (code, env) = (self.code.clone(), self.env.clone());
        machine.push(self);
        match machine.take_turn() {
            Ok(()) => machine.choose(&code, &code.clauses()[0], smallvec![item], &env),
            Err(fault) => Flow::Raise(fault),
        }
    }
}
