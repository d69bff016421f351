//! Where LFE 2.2.0 fails on local functions that are sound.
//!
//! Its compiler lifts each `flet` and `fletrec` function to the top level, and passes it the variables
//! that it uses. The pass that does so takes `cond`, `receive`, `maybe` and `binary` for calls, and so
//! skips each clause or segment that starts with a list. It also misreads some binders. The Erlang
//! stage then finds a function undefined or a variable unbound.

use std::rc::Rc;

use rpds::HashTrieSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::linter::{Linter, Place, cited};
use crate::dialect::lfe::forms::{Core, is_generator, split_binding, split_guard};
use crate::machine::Flaw;
use crate::term::{Symbol, Term};

/// Each level of local functions is read once for each level around it, so deeper ones are trusted.
const DEEPEST: usize = 32;

/// The variables that LFE passes to a lifted function, each with a use; `None` if it is not lifted.
#[derive(Clone, Default)]
pub(super) struct Captures<'a>(Option<Rc<FxHashMap<Symbol, &'a Term>>>);

impl Captures<'_> {
    pub(super) fn includes(&self, name: Symbol) -> bool {
        self.0.as_ref().is_none_or(|captured| captured.contains_key(&name))
    }
}

impl<'a> Linter<'a> {
    pub(super) fn captures(
        &self,
        functions: impl IntoIterator<Item = &'a Term>,
        place: Place<'a>,
    ) -> Captures<'a> {
        let is_lifted =
            self.is_compiled && place.unlifted.is_none() && self.scopes.local_function_depth() < DEEPEST;
        Captures(is_lifted.then(|| Rc::new(free_variables(functions))))
    }

    /// A call of a lifted function passes its variables, which must be there.
    pub(super) fn pass_captures(
        &mut self,
        call: &Term,
        name: Symbol,
        captures: &Captures<'a>,
        place: Place<'a>,
    ) {
        let lost =
            captures.0.iter().flat_map(|it| it.iter()).filter(|(it, _)| !self.scopes.survives_lifting(**it));
        let Some((&variable, &used)) = lost.min_by_key(|(name, _)| name.name()) else { return };
        // A variable that is bound nowhere has been reported where it is used.
        if self.found.iter().any(|it| it.flaw == Flaw::UnboundVariable && it.culprit == *used) {
            return;
        }
        let (message, hint) = if self.scopes.is_bound(variable) {
            (
                format!(
                    "LFE 2.2.0 cannot call `{name}` from another local function that does not use `{variable}` too"
                ),
                format!("pass `{variable}` to `{name}` as an argument, or define both in one `fletrec`"),
            )
        } else {
            (
                format!(
                    "LFE 2.2.0 takes `{variable}` in the local function `{name}` for a variable from outside"
                ),
                format!("define `{name}` at top level"),
            )
        };
        self.refuse(Flaw::Malformed, call, place.within, message)
            .naming([name, variable])
            .relating(used, format!("`{name}` uses `{variable}` here"))
            .hinting(hint);
    }

    pub(super) fn lost_variable(&mut self, variable: &Term, place: Place<'a>) {
        let name = cited(variable);
        let message = format!("LFE 2.2.0 does not pass {name} into the local function that uses it here");
        self.refuse(Flaw::Malformed, variable, place.within, message).naming(variable.as_symbol()).hinting(
            format!(
                "pass {name} as an argument; the compiler overlooks it in `cond`, and where it is bound anew"
            ),
        );
    }
}

type Known = HashTrieSet<Symbol, archery::RcK, FxBuildHasher>;

/// `known` and what LFE takes for the variables of these patterns: all but the head of each list.
fn with_patterns<'a>(known: &Known, patterns: impl IntoIterator<Item = &'a Term>) -> Known {
    let (mut known, mut pending) = (known.clone(), Vec::from_iter(patterns));
    while let Some(pattern) = pending.pop() {
        match pattern.as_symbol() {
            Some(name) => known.insert_mut(name),
            None if Core::Quote.heads(pattern) => {}
            None => pending.extend(pattern.items().skip(1)),
        }
    }
    known
}

/// The expressions still to read, each with the variables that are taken to be bound around it.
#[derive(Default)]
struct Pending<'a>(Vec<(&'a Term, Known)>);

impl<'a> Pending<'a> {
    fn add(&mut self, terms: impl IntoIterator<Item = &'a Term>, known: &Known) {
        self.0.extend(terms.into_iter().map(|term| (term, known.clone())));
    }

    fn clause(&mut self, patterns: impl IntoIterator<Item = &'a Term>, rest: &'a Term, known: &Known) {
        let (guard, body) = split_guard(rest);
        self.add(guard.into_iter().chain(body.items()), &with_patterns(known, patterns));
    }

    fn clauses(&mut self, clauses: &'a Term, known: &Known) {
        for clause in clauses.items() {
            match Core::After.operands_of(clause) {
                Some(body) => self.add(body.items(), known),
                None => self.clause(clause.car(), clause.skip(1), known),
            }
        }
    }

    /// A binding's variables count as bound in its own value already.
    fn binding(&mut self, binding: &'a Term, known: &mut Known) {
        *known = with_patterns(known, binding.car());
        self.add(
            split_binding(binding).into_iter().flat_map(|(_, guard, value)| guard.into_iter().chain([value])),
            known,
        );
    }

    fn form(&mut self, form: &'a Term, mut known: Known) {
        let (operands, first, rest) = (form.skip(1), form.nth(1).unwrap_or(form.skip(1)), form.skip(2));
        let core = Core::of(form).filter(|core| core.arity().accepts(operands.items().take(5).count()));
        match core {
            Some(Core::Quote | Core::Function | Core::RecordIndex) => {}
            Some(Core::Binary) => {
                for segment in operands.items() {
                    let sizes = segment.items().skip(1).filter(|it| it.head() == Some(sym!("size")));
                    self.add(sizes.chain([segment.car().unwrap_or(segment)]), &known);
                }
            }
            Some(Core::Record | Core::Struct) => self.add(rest.items().skip(1).step_by(2), &known),
            Some(Core::IsRecord | Core::RecordField | Core::IsStruct | Core::StructField) => {
                self.add([first], &known)
            }
            Some(Core::RecordUpdate | Core::StructUpdate) => {
                self.add(rest.items().skip(2).step_by(2).chain([first]), &known);
            }
            Some(Core::Lambda) => self.clause(first.items(), rest, &known),
            Some(Core::MatchLambda) => {
                operands
                    .items()
                    .filter_map(Term::split)
                    .for_each(|(it, rest)| self.clause(it.items(), rest, &known));
            }
            Some(Core::Let) => {
                first.items().for_each(|binding| self.binding(binding, &mut known));
                self.add(rest.items(), &known);
            }
            Some(Core::LetFunction | Core::LetrecFunction) => {
                self.add(first.items().filter_map(|it| it.nth(1)).chain(rest.items()), &known);
            }
            Some(Core::Case) => {
                self.add([first], &known);
                self.clauses(rest, &known);
            }
            Some(Core::Receive) => self.clauses(operands, &known),
            Some(Core::Try) => operands.items().for_each(|part| match Core::of(part) {
                Some(Core::Case | Core::Catch) => self.clauses(part.skip(1), &known),
                _ => self.add([part], &known),
            }),
            Some(Core::ListComp | Core::BinaryComp) => {
                for qualifier in first.items() {
                    match is_generator(qualifier) {
                        true => self.binding(qualifier.skip(1), &mut known),
                        false => self.add([qualifier], &known),
                    }
                }
                self.add(rest.items(), &known);
            }
            _ => self.add(operands.items(), &known),
        }
    }
}

fn free_variables<'a>(functions: impl IntoIterator<Item = &'a Term>) -> FxHashMap<Symbol, &'a Term> {
    let (mut free, mut pending) = (FxHashMap::default(), Pending::default());
    pending.add(functions, &Known::new_with_hasher_with_ptr_kind(FxBuildHasher));
    while let Some((term, known)) = pending.0.pop() {
        match term.as_symbol() {
            Some(name) if !known.contains(&name) => _ = free.insert(name, term),
            None if term.head().is_some() => pending.form(term, known),
            _ => {}
        }
    }
    free
}
