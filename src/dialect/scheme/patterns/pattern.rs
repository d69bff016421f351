//! Patterns, and matching a call against one. A variable under an ellipsis is bound to a list.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::{Variables, Vocabulary, check_depth, mistake};
use crate::dialect::scheme::hygiene::{denote, denote_in};
use crate::dialect::scheme::notation::brief;
use crate::dialect::scheme::state::ScopeId;
use crate::machine::{Arity, Machine, Miss, MissKind, Outcome, Scope};
use crate::term::{Pair, Symbol, Term};

/// A list of more nodes is worth remembering as proper.
const LONG: u32 = 64;

thread_local! {
    /// The long list that was last bound to a variable. A macro that recurses on it need not walk it again.
    static KNOWN_PROPER: RefCell<Weak<Pair>> = const { RefCell::new(Weak::new()) };
}

pub(crate) struct Pattern {
    written: Term,
    kind: Kind,
}

enum Kind {
    Any,
    /// Binds the next variable.
    Variable,
    Literal(Symbol),
    Datum,
    List(Box<Sequence>),
    Vector(Box<Sequence>),
}

#[derive(Default)]
struct Sequence {
    before: Vec<Pattern>,
    /// The pattern in front of the ellipsis, and how many variables it has.
    repeated: Option<(Pattern, usize)>,
    after: Vec<Pattern>,
    tail: Option<Pattern>,
}

struct Parser<'a> {
    vocabulary: &'a Vocabulary,
    variables: &'a mut Variables,
}

impl Pattern {
    pub(crate) fn parse(
        written: &Term,
        vocabulary: &Vocabulary,
        variables: &mut Variables,
    ) -> Outcome<Pattern> {
        Parser { vocabulary, variables }.pattern(written, 0, 0)
    }

    /// The pattern for what follows the keyword in `written`.
    pub(crate) fn of_operands(
        written: &Term,
        vocabulary: &Vocabulary,
        variables: &mut Variables,
    ) -> Outcome<Pattern> {
        let operands = Parser { vocabulary, variables }.sequence(written.skip(1), 0, 0)?;
        Ok(Pattern { written: written.clone(), kind: Kind::List(operands) })
    }
}

impl Parser<'_> {
    fn pattern(&mut self, written: &Term, ellipses: usize, depth: u32) -> Outcome<Pattern> {
        check_depth(depth)?;
        let kind = match written {
            Term::Symbol(name, _) if self.vocabulary.is_literal(written) => Kind::Literal(*name),
            Term::Symbol(..) if self.vocabulary.is_ellipsis(written) => {
                let message = "an ellipsis must follow a pattern, and only once in a list";
                return Err(mistake(message.to_owned(), written));
            }
            Term::Symbol(..) if written.is("_") => Kind::Any,
            Term::Symbol(name, _) if self.variables.find(*name).is_some() => {
                return Err(mistake(format!("`{}` stands twice in one pattern", brief(written)), written));
            }
            Term::Symbol(name, _) => {
                self.variables.add(*name, written, ellipses);
                Kind::Variable
            }
            Term::Pair(_) | Term::Nil(..) => Kind::List(self.sequence(written, ellipses, depth + 1)?),
            Term::Tuple(vector) => Kind::Vector(self.sequence(
                &Term::list(vector.items().iter().cloned()),
                ellipses,
                depth + 1,
            )?),
            _ => Kind::Datum,
        };
        Ok(Pattern { written: written.clone(), kind })
    }

    fn sequence(&mut self, mut rest: &Term, ellipses: usize, depth: u32) -> Outcome<Box<Sequence>> {
        let mut sequence = Box::<Sequence>::default();
        while let Some((item, cdr)) = rest.split() {
            rest = cdr;
            if sequence.repeated.is_some() {
                sequence.after.push(self.pattern(item, ellipses, depth)?);
            } else if rest.car().is_some_and(|next| self.vocabulary.is_ellipsis(next)) {
                let known = self.variables.all.len();
                sequence.repeated =
                    Some((self.pattern(item, ellipses + 1, depth)?, self.variables.all.len() - known));
                rest = rest.skip(1);
            } else {
                sequence.before.push(self.pattern(item, ellipses, depth)?);
            }
        }
        if !rest.is_nil() {
            sequence.tail = Some(self.pattern(rest, ellipses, depth)?);
        }
        Ok(sequence)
    }
}

pub(crate) struct Matching<'a> {
    pub(crate) machine: &'a Machine,
    pub(crate) scope: &'a Scope,
    pub(crate) defined_in: ScopeId,
    /// What the variables are bound to, in their order.
    pub(crate) values: Vec<Term>,
}

fn miss(kind: MissKind, pattern: &Pattern, value: &Term) -> Miss {
    Miss { kind, pattern: pattern.written.clone(), value: value.clone(), argument: 0 }
}

/// Whether `KNOWN_PROPER` is a tail of a list, not far past its first `front` items.
fn ends_in_known(list: &Term, front: usize) -> bool {
    let known = KNOWN_PROPER.with_borrow(|known| known.as_ptr().addr());
    std::iter::successors(Some(list), |rest| rest.cdr())
        .take(front + 8)
        .any(|rest| rest.address() == Some(known))
}

impl Matching<'_> {
    pub(crate) fn run(&mut self, pattern: &Pattern, value: &Term) -> Result<(), Miss> {
        let holds = match (&pattern.kind, value) {
            (Kind::Any, _) => true,
            (Kind::Variable, _) => {
                self.values.push(value.clone());
                true
            }
            (Kind::Literal(literal), Term::Symbol(name, _)) => {
                let meant = denote_in(self.machine, *literal, self.defined_in);
                denote(self.machine, *name, self.scope).is_same(meant)
            }
            (Kind::Datum, _) => pattern.written == *value,
            (Kind::List(sequence), _) => return self.sequence(pattern, sequence, value),
            (Kind::Vector(sequence), Term::Tuple(vector)) => {
                return self.sequence(pattern, sequence, &Term::list(vector.items().iter().cloned()));
            }
            _ => false,
        };
        if holds { Ok(()) } else { Err(miss(MissKind::Shape, pattern, value)) }
    }

    fn sequence(&mut self, pattern: &Pattern, sequence: &Sequence, value: &Term) -> Result<(), Miss> {
        let least = sequence.before.len() + sequence.after.len();
        let takes_rest = matches!(sequence.repeated, Some((Pattern { kind: Kind::Variable, .. }, _)))
            && sequence.after.is_empty()
            && sequence.tail.is_none();
        let is_known = takes_rest && value.size() > LONG && ends_in_known(value, least);
        let mut items = value.items();
        let length = items
            .by_ref()
            .take(if sequence.repeated.is_some() && !is_known { usize::MAX } else { least })
            .count();
        if length < least || sequence.tail.is_none() && !is_known && !items.rest().is_nil() {
            let is_open = sequence.repeated.is_some() || sequence.tail.is_some();
            let wanted = if is_open { Arity::at_least(least) } else { Arity::exactly(least) };
            let is_list = items.rest().is_nil() || items.rest().is_pair();
            return Err(miss(
                if is_list { MissKind::Length(wanted) } else { MissKind::Shape },
                pattern,
                value,
            ));
        }
        let mut items = value.items();
        sequence.before.iter().zip(items.by_ref()).try_for_each(|(part, item)| self.run(part, item))?;
        match &sequence.repeated {
            // The rest of the call is the list already, so a macro that recurses on it copies nothing.
            Some(_) if takes_rest => {
                if let (Term::Pair(rest), true) = (items.rest(), items.rest().size() > LONG) {
                    KNOWN_PROPER.set(Rc::downgrade(rest));
                }
                self.values.push(items.rest().clone());
            }
            Some((repeated, variables)) => {
                self.repeat(repeated, *variables, items.by_ref().take(length - least))?
            }
            None => {}
        }
        sequence.after.iter().zip(items.by_ref()).try_for_each(|(part, item)| self.run(part, item))?;
        sequence.tail.as_ref().map_or(Ok(()), |tail| self.run(tail, items.rest()))
    }

    fn repeat<'t>(
        &mut self,
        pattern: &Pattern,
        variables: usize,
        mut items: impl Iterator<Item = &'t Term>,
    ) -> Result<(), Miss> {
        let start = self.values.len();
        items.try_for_each(|item| self.run(pattern, item))?;
        let rows = self.values.split_off(start);
        let column = |index| Term::list(rows.iter().skip(index).step_by(variables).cloned());
        self.values.extend((0..variables).map(column));
        Ok(())
    }
}
