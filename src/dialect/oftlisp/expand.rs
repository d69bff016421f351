//! The walk over a form: macro calls first, then the primitive forms, and the splicing of
//! `macro-multiple` into bodies.

use std::rc::Rc;

use super::errors::{improper, malformed};
use super::module::{Modules, defined_names, is_header};
use super::parameters::Parameters;
use crate::machine::{
    At, Definition, Fault, Flow, Level, Machine, Mode, Outcome, Plan, Scope, StepKind, Transformer, Visit,
};
use crate::term::{SourceKind, Symbol, Term, meter};

/// How many binding forms around a call are searched for its operator, and how many of their parts.
const SEARCHED_BINDERS: usize = 256;
const SEARCHED_PARTS: usize = 2000;

pub(super) fn is_primitive(name: &str) -> bool {
    matches!(
        name,
        "quote"
            | "if"
            | "progn"
            | "fn"
            | "def"
            | "defn"
            | "defnrec"
            | "defmacro"
            | "macro-multiple"
            | "macro-progn"
    )
}

fn is_splice(form: &Term) -> bool {
    matches!(&*form.head_name(), "macro-multiple" | "macro-progn")
}

pub(super) fn visit(
    machine: &mut Machine,
    form: &Term,
    mode: Mode,
    scope: &Scope,
    at: &At,
) -> Outcome<Visit> {
    form.length().ok_or_else(|| improper(form))?;
    let modes: &'static [Mode] = match mode {
        Mode::Parameters => &[Mode::Optional],
        Mode::Optional => &[Mode::Keep, Mode::Expression],
        Mode::FunctionClause => {
            check_function(form, 0, "(name (parameter...) body...)")?;
            &[Mode::Keep, Mode::Parameters, Mode::Body]
        }
        _ => match form.head().and_then(|name| scope.macro_named(name)) {
            Some(definition) => return Ok(Visit::Macro(definition.clone())),
            None if mode == Mode::TopLevel && is_header(form) => return Ok(Visit::Keep),
            None => modes_of(form, mode)?,
        },
    };
    if modes == [Mode::Keep] {
        return Ok(Visit::Keep);
    } else if modes == [Mode::Expression] {
        note_call(machine, form, scope);
    }
    let mut inner = scope.clone();
    if matches!(&*form.head_name(), "defn" | "defnrec") && mode != Mode::FunctionClause {
        inner.bind(form, Mode::Body);
    }
    let has_body = modes.ends_with(&[Mode::Body]);
    let plan =
        if has_body { Plan::new(modes).within(inner).binding() } else { Plan::new(modes).within(inner) };
    let may_splice =
        |item: &Term| is_splice(item) || item.head().is_some_and(|name| scope.macro_named(name).is_some());
    // A splice inside a splice is left to the body that both end up in.
    let splices = has_body && !is_splice(form) && form.items().any(may_splice);
    if !splices && !form.items().any(holds_forms) {
        return Ok(Visit::Enter(plan));
    }
    if splices {
        let (scope, at, first) = (scope.clone(), at.clone(), modes.len() - 1);
        machine.then(move |machine, form| splice_into(machine, form, first, scope, at));
    }
    Ok(Visit::Run(expand_with_vectors(machine, form.clone(), plan, scope.clone(), at.clone())))
}

/// The mode of each item of a form that is no macro call.
fn modes_of(form: &Term, mode: Mode) -> Outcome<&'static [Mode]> {
    let operands = form.skip(1);
    let check = |holds: bool, usage| if holds { Ok(()) } else { Err(malformed(form, usage)) };
    Ok(match &*form.head_name() {
        "quote" => check(operands.length() == Some(1), "(quote datum)").map(|()| &[Mode::Keep])?,
        "if" => check(matches!(operands.length(), Some(2 | 3)), "(if test then else)")
            .map(|()| &[Mode::Keep, Mode::Expression])?,
        "def" => {
            let is_named = operands.exactly().is_some_and(|[name, _]| name.as_symbol().is_some());
            check(is_named, "(def name value)").map(|()| &[Mode::Keep, Mode::Keep, Mode::Expression])?
        }
        "progn" => &[Mode::Keep, Mode::Body],
        "fn" => check_function(form, 0, "(fn (parameter...) body...)")
            .map(|()| &[Mode::Keep, Mode::Parameters, Mode::Body])?,
        "defmacro" if mode != Mode::TopLevel => {
            return Err(Fault::fatal("a defmacro must stand at the top level of its module"));
        }
        keyword @ ("defn" | "defmacro") => {
            let usage = format!("({keyword} name (parameter...) body...)");
            check_function(form, 1, &usage)
                .map(|()| &[Mode::Keep, Mode::Keep, Mode::Parameters, Mode::Body])?
        }
        "defnrec" => {
            check(operands.items().all(Term::is_pair), "(defnrec (name (parameter...) body...)...)")?;
            &[Mode::Keep, Mode::FunctionClause]
        }
        _ if !is_splice(form) => &[Mode::Expression],
        _ if mode == Mode::TopLevel => &[Mode::Keep, Mode::TopLevel],
        _ if mode == Mode::Body => &[Mode::Keep, Mode::Body],
        _ => {
            return Err(Fault::fatal("macro-multiple stands where there is no body to splice it into")
                .with_hint(
                    "it may stand at top level, and in progn, fn, defn and defmacro; use progn for a value",
                ));
        }
    })
}

/// Checks that from the item `start` on, a form has a symbol, a parameter list and a body.
fn check_function(form: &Term, start: usize, usage: &str) -> Outcome<()> {
    let named = form.skip(start).leading().filter(|([name, _], _)| name.as_symbol().is_some());
    let ([_, parameters], _) = named.ok_or_else(|| malformed(form, usage))?;
    Parameters::of(parameters).map(drop)
}

pub(super) fn visited(item: &Term, mode: Mode, scope: &mut Scope) {
    if mode == Mode::Parameters
        || (mode == Mode::Body && (is_splice(item) || !defined_names(item).is_empty()))
    {
        scope.bind(item, mode);
    }
}

pub(super) fn variables(binder: &Term, mode: Mode) -> Vec<Term> {
    match mode {
        Mode::Parameters => Parameters::of(binder).map(|parameters| parameters.names).unwrap_or_default(),
        _ => spliced([binder]).iter().flat_map(defined_names).cloned().collect(),
    }
}

/// Remembers the first call to each global, in case a macro of that name is defined later.
fn note_call(machine: &mut Machine, call: &Term, scope: &Scope) {
    let Some(name) = call.head() else { return };
    let calls = &mut machine.state_mut::<Modules>().current.first_calls;
    if !calls.contains_key(&name) && !may_be_local(name, scope) {
        calls.insert_mut(name, call.clone());
    }
}

fn may_be_local(name: Symbol, scope: &Scope) -> bool {
    let mut parts = 0;
    scope.binders().take(SEARCHED_BINDERS).any(|(binder, mode)| {
        parts += if is_splice(binder) {
            binder.size() as usize
        } else {
            binder.items().take(SEARCHED_PARTS).count()
        };
        parts >= SEARCHED_PARTS || variables(binder, mode).iter().any(|it| it.as_symbol() == Some(name))
    })
}

fn holds_forms(item: &Term) -> bool {
    item.as_tuple().is_some_and(|items| items.iter().any(|item| item.size() > 1))
}

/// The machine's walk enters only lists, so the vectors among a list's items follow it.
fn expand_with_vectors(machine: &mut Machine, list: Term, plan: Plan, scope: Scope, at: At) -> Flow {
    let (later_scope, later_at) = (scope.clone(), at.clone());
    machine.then(move |machine, list| {
        let vectors = list.items().cloned().enumerate().filter(|(_, item)| holds_forms(item));
        let mut waiting: Vec<_> = vectors.collect();
        waiting.reverse();
        Vectors { list, waiting, changes: Vec::new(), scope: later_scope, at: later_at }.expand_next(machine)
    });
    machine.expand_items(list, plan, scope, at)
}

/// The vectors among the items of a list, each with its index.
#[derive(Clone)]
struct Vectors {
    list: Term,
    /// Last first.
    waiting: Vec<(usize, Term)>,
    changes: Vec<(usize, Term)>,
    scope: Scope,
    at: At,
}

impl Vectors {
    fn expand_next(mut self, machine: &mut Machine) -> Flow {
        let Some((index, vector)) = self.waiting.pop() else {
            return Flow::Return(self.list.with_items(self.changes));
        };
        let (items, scope, at) =
            (Term::list(vector.parts().cloned()), self.scope.clone(), self.at.child(index));
        let before = items.clone();
        machine.then(move |machine, items| {
            if !items.is_same(&before) {
                self.changes.push((index, vector.with_parts(items.items().cloned().enumerate())));
            }
            self.expand_next(machine)
        });
        expand_with_vectors(machine, items, Plan::new(&[Mode::Expression]), scope, at)
    }
}

/// The forms, with the operands of each `macro-multiple` in its place.
pub(super) fn spliced<'a>(forms: impl IntoIterator<Item = &'a Term>) -> Vec<Term> {
    let mut done = Vec::new();
    let mut pending = Vec::new();
    for form in forms {
        pending.push(form);
        while let Some(form) = pending.pop() {
            meter::charge(1);
            if is_splice(form) {
                let start = pending.len();
                pending.extend(form.items().skip(1));
                pending[start..].reverse();
            } else {
                done.push(form.clone());
            }
        }
    }
    done
}

/// Splices into the items of a list from `first` on.
struct Splice {
    first: usize,
    is_top_level: bool,
}

impl Transformer for Splice {
    fn invoke(self: Rc<Self>, _: &mut Machine, form: &Term, _: &Scope) -> Outcome<Flow> {
        let body = Term::list(spliced(form.items().skip(self.first)));
        let front: Vec<&Term> = form.items().take(self.first).collect();
        Ok(Flow::Return(front.into_iter().rev().fold(body, |rest, item| form.recons(item.clone(), rest))))
    }

    fn kind(&self) -> StepKind {
        StepKind::Finish
    }

    fn deed(&self) -> &'static str {
        if self.is_top_level { "is spliced into the top level" } else { "is spliced into the body" }
    }
}

/// Makes a step if there is anything to splice.
fn splice_into(machine: &mut Machine, form: Term, first: usize, scope: Scope, at: At) -> Flow {
    let is_top_level = is_splice(&form);
    let inner = form.items().skip(first).find(|item| is_splice(item));
    let Some(name) = inner.or(Some(&form).filter(|_| is_top_level)).and_then(Term::car) else {
        return Flow::Return(form);
    };
    // What a predefined macro has made is hidden along with it.
    let source = name.origin().pos().and_then(|pos| machine.context().sources().kind_of(pos));
    let level =
        if inner.is_none() && source == Some(SourceKind::BuiltIn) { Level::Predefined } else { Level::File };
    let definition = Definition::of_macro(name, Splice { first, is_top_level }, &Term::NIL, level);
    machine.step(form, Rc::new(definition), scope, at, None)
}

/// Expands a top-level form. If it stands for several, the result is one flat `macro-multiple`.
pub(super) fn expand_top_level(machine: &mut Machine, form: Term, at: At) -> Flow {
    let (scope, mut place) = (machine.scope.clone(), at.clone());
    place.place = form.origin().pos();
    machine.then(move |machine, form| {
        if !is_splice(&form) {
            return Flow::Return(form);
        }
        splice_into(machine, form, 1, machine.scope.clone(), place)
    });
    machine.expand(form, Mode::TopLevel, scope, at)
}
