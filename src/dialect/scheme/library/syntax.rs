//! Identifiers and syntax, and the ways in which a procedure can be a transformer.

use rustc_hash::FxHashSet;

use super::super::hygiene::{
    as_identifier, in_context_of, is_identifier, is_same_binding, map_symbols, rename, temporary, to_datum,
};
use super::super::notation::brief;
use super::super::state::{Mark, state};
use super::arguments::{items, procedure, text, truth};
use super::error::{self, expected, wrong_count};
use crate::machine::{Args, Builtin, Callable, Fault, Flow, Machine, Outcome, Procedure};
use crate::term::{Maker, Object, Rewrite, Symbol, Term, release};

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::reading(
        "identifier?",
        1,
        "Whether it is a name as syntax, and not as data.",
        |machine, args| {
            let takes_symbols = state(machine).invocation.as_ref().is_some_and(|it| it.takes_symbols);
            let closed = args[0].downcast::<Closure>().map(|closure| &closure.form);
            truth(
                is_identifier(&args[0]) || takes_symbols && closed.unwrap_or(&args[0]).as_symbol().is_some(),
            )
        },
    ),
    Builtin::pure("bound-identifier=?", 2, "Whether a binding of one would bind the other.", |args| {
        truth(identifier(&args[0])? == identifier(&args[1])?)
    }),
    Builtin::reading("free-identifier=?", 2, "Whether both mean the same binding.", |machine, args| {
        truth(is_same_binding(machine, identifier(&args[0])?, identifier(&args[1])?))
    }),
    Builtin::reading("syntax->datum", 1, "Syntax as data.", strip),
    Builtin::effect(
        "datum->syntax",
        2,
        "Data as syntax whose names mean what they would in the place of an identifier.",
        |machine, args| {
            let model = args[0].descendants().find_map(Term::as_symbol);
            Ok(in_context_of(machine, model, &as_code(machine, &args[1])?))
        },
    )
    .up_to(4),
    Builtin::effect(
        "generate-temporaries",
        1,
        "A new identifier for each item of a list.",
        |machine, args| {
            let count = items(machine, &args[0])?.len();
            Ok(Term::list((0..count).map(|_| temporary(machine).into())))
        },
    ),
    Builtin::reading(
        "syntax-violation",
        3,
        "Raises an error with a macro's name or `#f`, a message, a form and an optional part of it.",
        violation,
    )
    .up_to(4),
    Builtin::pure("syntax-source", 1, "Always `#f`.", |_| truth(false)),
    Builtin::pure("make-variable-transformer", 1, "A transformer that also takes over `set!`.", |args| {
        Protocol::Variable.wrap(&args[0])
    }),
    Builtin::pure(
        "er-macro-transformer",
        1,
        "A transformer that is given the call, `rename` and `compare`.",
        |args| Protocol::Explicit.wrap(&args[0]),
    ),
    Builtin::pure(
        "ir-macro-transformer",
        1,
        "One that is given the call, `inject` and `compare`, and whose other names are renamed.",
        |args| Protocol::Implicit.wrap(&args[0]),
    ),
    Builtin::pure(
        "sc-macro-transformer",
        1,
        "One that is given the call and its environment, and whose result is closed in the macro's.",
        |args| Protocol::Closure.wrap(&args[0]),
    ),
    Builtin::pure(
        "rsc-macro-transformer",
        1,
        "One that is given the call and the macro's environment, and whose result is the caller's.",
        |args| Protocol::ReverseClosure.wrap(&args[0]),
    ),
    Builtin::effect(
        "make-syntactic-closure",
        3,
        "Closes the third in an environment, but for a list of names.",
        |machine, args| close(machine, &args[0], &args[1], &args[2]),
    ),
    Builtin::effect("close-syntax", 2, "Closes a form in an environment.", |machine, args| {
        close(machine, &args[1], &Term::NIL, &args[0])
    }),
    Builtin::pure(
        "capture-syntactic-environment",
        1,
        "A form that a procedure makes from the environment of the transformer's result.",
        |args| Ok(Term::object(Capture(procedure(&args[0])?))),
    ),
    Builtin::effect(
        "identifier=?",
        4,
        "Whether two identifiers, each after its environment, mean the same.",
        |machine, args| {
            let mut meant =
                |pair: &[Term]| identifier(&opened(&close(machine, &pair[0], &Term::NIL, &pair[1])?));
            let (a, b) = (meant(&args[..2])?, meant(&args[2..])?);
            truth(is_same_binding(machine, a, b))
        },
    ),
    Builtin::reading("strip-syntactic-closures", 1, "The same as `syntax->datum`.", strip),
    Builtin::reading("strip-syntax", 1, "The same.", strip),
    Builtin::reading("identifier->symbol", 1, "The same.", strip),
];

/// A value as it stands now, for use as code.
pub(crate) fn as_code(machine: &Machine, value: &Term) -> Outcome {
    machine.store.as_code(value).ok_or_else(|| Fault::fatal("a circular list or vector cannot be code"))
}

fn identifier(value: &Term) -> Outcome<Symbol> {
    value.as_symbol().ok_or_else(|| expected("an identifier", value))
}

fn strip(machine: &Machine, args: &[Term]) -> Outcome {
    let syntax = as_code(machine, &args[0])?;
    let is_renaming = state(machine).invocation.as_ref().is_some_and(|it| it.takes_symbols);
    Ok(to_datum(&if is_renaming { opened(&syntax) } else { syntax }))
}

fn violation(machine: &Machine, args: &[Term]) -> Outcome {
    let show = |term: &Term| brief(&to_datum(&machine.store.snapshot(term)));
    let (form, part) = (&args[2], args.get(3).filter(|it| !matches!(it, Term::Bool(false, _))));
    let who =
        args[0].as_name().or_else(|| args[0].as_text().map(Into::into)).or_else(|| form.car()?.as_name());
    let mut message = who.map(|who| format!("{who}: ")).unwrap_or_default() + &text(machine, &args[1])?;
    message.extend(part.map(|part| format!(": {}", show(part))));
    if !matches!(form, Term::Bool(false, _)) {
        message += &format!(" in {}", show(form));
    }
    Err(error::violation(message).at(part.and_then(|part| part.origin().written_at())))
}

/// How a procedure is called for a macro's use, and what becomes of the names in its result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Protocol {
    /// From syntax to syntax.
    Syntax,
    Variable,
    Explicit,
    Implicit,
    Closure,
    ReverseClosure,
}

struct Wrapped(Protocol, Term);

impl Object for Wrapped {
    fn kind(&self) -> &str {
        "transformer"
    }
}

impl Protocol {
    fn wrap(self, value: &Term) -> Outcome {
        Ok(Term::object(Wrapped(self, procedure(value)?)))
    }

    /// A transformer's protocol and its procedure.
    pub(crate) fn of(value: &Term) -> Option<(Protocol, &Term)> {
        let plain = || value.downcast::<Procedure>().map(|_| (Protocol::Syntax, value));
        value.downcast::<Wrapped>().map(|it| (it.0, &it.1)).or_else(plain)
    }

    pub(crate) fn is_renaming(self) -> bool {
        !matches!(self, Protocol::Syntax | Protocol::Variable)
    }

    /// `mark` is that of this use.
    pub(crate) fn arguments(self, call: &Term, mark: Mark) -> Vec<Term> {
        let helpers = |all: [Helper; 2]| Vec::from(all.map(Procedure::other));
        let others = match self {
            Protocol::Syntax | Protocol::Variable => Vec::new(),
            Protocol::Explicit => helpers([Helper::Rename(mark), Helper::Compare(None)]),
            Protocol::Implicit => helpers([Helper::Inject, Helper::Compare(Some(mark))]),
            Protocol::Closure => vec![Term::object(Environment(None))],
            Protocol::ReverseClosure => vec![Term::object(Environment(Some(mark)))],
        };
        std::iter::once(call.clone()).chain(others).collect()
    }

    /// Gives the names in a renaming transformer's result their meaning.
    pub(crate) fn finish(self, machine: &mut Machine, result: Term, mark: Mark) -> Flow {
        if let Some(capture) = first_capture(&result) {
            let here = Term::object(Environment(Some(mark).filter(|_| self == Protocol::Closure)));
            let maker = capture.downcast::<Capture>().map(|it| it.0.clone()).unwrap_or_default();
            machine.then(move |machine, made| {
                let made = machine.store.as_code(&made).unwrap_or_default();
                let filled = rewrite_data(&result, |part| part.is_same(&capture).then(|| made.clone()));
                self.finish(machine, filled, mark)
            });
            return Flow::apply(maker, [here]);
        }
        Flow::Return(match self {
            Protocol::Implicit => map_symbols(&result, |name, symbol| renamed(machine, name, symbol, mark)),
            Protocol::Closure => closed_in_macro(machine, &result, mark, &|_| true),
            _ => result,
        })
    }
}

fn renamed(machine: &mut Machine, name: Symbol, symbol: &Term, mark: Mark) -> Term {
    Term::Symbol(rename(machine, name, true, mark), symbol.origin().by(Maker::Fresh))
}

/// What a renaming transformer is given besides the call.
enum Helper {
    Rename(Mark),
    Inject,
    /// With the mark that a plain symbol will get, if it gets one.
    Compare(Option<Mark>),
}

impl Object for Helper {
    fn kind(&self) -> &str {
        "procedure"
    }

    fn label(&self) -> Option<String> {
        Some(self.name().to_owned())
    }
}

impl Helper {
    fn name(&self) -> &'static str {
        match self {
            Helper::Rename(_) => "rename",
            Helper::Inject => "inject",
            Helper::Compare(_) => "compare",
        }
    }
}

impl Callable for Helper {
    fn is_immediate(&self) -> bool {
        true
    }

    fn call(&self, machine: &mut Machine, args: Args) -> Outcome<Flow> {
        Ok(Flow::Return(match (self, &args[..]) {
            (Helper::Rename(mark), [form]) => {
                closed_in_macro(machine, &as_code(machine, form)?, *mark, &|_| true)
            }
            (Helper::Inject, [form]) => {
                map_symbols(&as_code(machine, form)?, |name, symbol| as_identifier(machine, name, symbol))
            }
            (Helper::Compare(mark), [a @ Term::Symbol(..), b @ Term::Symbol(..)]) => {
                let mut meant = |term: &Term| match mark {
                    Some(mark) => {
                        identifier(&map_symbols(term, |name, it| renamed(machine, name, it, *mark)))
                    }
                    None => identifier(term),
                };
                let (a, b) = (meant(a)?, meant(b)?);
                Term::bool(is_same_binding(machine, a, b))
            }
            (Helper::Compare(_), [a, b]) => Term::bool(a == b),
            (Helper::Compare(_), _) => return Err(wrong_count(self.name(), "2", args.len())),
            _ => return Err(wrong_count(self.name(), "1", args.len())),
        }))
    }
}

/// The macro's, by the mark of this use, or else the caller's.
struct Environment(Option<Mark>);

impl Object for Environment {
    fn kind(&self) -> &str {
        "syntactic-environment"
    }
}

/// A form that is closed in the caller's environment, but for its free names.
struct Closure {
    form: Term,
    free: Term,
}

impl Object for Closure {
    fn kind(&self) -> &str {
        "syntactic-closure"
    }

    fn label(&self) -> Option<String> {
        Some(brief(&self.form))
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        release(std::mem::take(&mut self.form));
    }
}

struct Capture(Term);

impl Object for Capture {
    fn kind(&self) -> &str {
        "syntactic-capture"
    }
}

fn among(names: &Term) -> impl Fn(Symbol) -> bool + use<> {
    let names: FxHashSet<Symbol> = names.items().filter_map(Term::as_symbol).map(Symbol::plain).collect();
    move |name| names.contains(&name.plain())
}

fn close(machine: &mut Machine, environment: &Term, free: &Term, form: &Term) -> Outcome {
    let wanted = || expected("a syntactic environment", environment);
    let (free, form) = (as_code(machine, free)?, as_code(machine, form)?);
    Ok(match environment.downcast::<Environment>().ok_or_else(wanted)?.0 {
        Some(mark) => {
            let is_free = among(&free);
            closed_in_macro(machine, &form, mark, &|name| !is_free(name))
        }
        None if form.as_symbol().is_none() && !form.is_pair() => form,
        None => Term::object(Closure { form: opened(&form), free }),
    })
}

/// Replaces the parts that `replace` picks, without entering code.
fn rewrite_data(term: &Term, mut replace: impl FnMut(&Term) -> Option<Term>) -> Term {
    term.rewrite(|part| match replace(part) {
        Some(new) => Rewrite::Replace(new),
        None if is_container(part) && part.origin().maker() == Maker::Fresh => Rewrite::Enter(part.origin()),
        None => Rewrite::Keep,
    })
}

fn is_container(term: &Term) -> bool {
    term.is_pair() || term.as_tuple().is_some()
}

fn first_capture(term: &Term) -> Option<Term> {
    let mut found = None;
    rewrite_data(term, |part| {
        found = found.take().or_else(|| part.downcast::<Capture>().map(|_| part.clone()));
        None
    });
    found
}

/// The term with each closure's form in its place.
fn opened(term: &Term) -> Term {
    rewrite_data(term, |part| part.downcast::<Closure>().map(|closure| closure.form.clone()))
}

/// The form with the names that `is_chosen` picks as the macro's own. The form of a closure is put in
/// its place, and holds no other closure.
fn closed_in_macro(
    machine: &mut Machine,
    form: &Term,
    mark: Mark,
    is_chosen: &dyn Fn(Symbol) -> bool,
) -> Term {
    form.rewrite(|part| match (part, part.downcast::<Closure>()) {
        (_, Some(Closure { form, free: Term::Nil(..) })) => Rewrite::Replace(form.clone()),
        (_, Some(Closure { form, free })) => {
            let is_free = among(free);
            let mentions_one = |part: &Term| part.descendants().filter_map(Term::as_symbol).any(&is_free);
            let capture = |part: &Term| match part.as_symbol() {
                Some(name) if is_free(name) => Rewrite::Replace(renamed(machine, name.plain(), part, mark)),
                _ if is_container(part) && mentions_one(part) => {
                    Rewrite::Enter(part.origin().by(Maker::Fresh))
                }
                _ => Rewrite::Keep,
            };
            Rewrite::Replace(form.rewrite(capture))
        }
        (Term::Symbol(name, _), _) if is_chosen(*name) && Mark::of(*name).is_none_or(|it| it.1 != mark) => {
            Rewrite::Replace(renamed(machine, *name, part, mark))
        }
        _ if is_container(part) => Rewrite::Enter(part.origin().by(Maker::Fresh)),
        _ => Rewrite::Keep,
    })
}
