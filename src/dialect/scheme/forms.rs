//! The core forms: what is left when every macro is expanded.

use rustc_hash::FxHashSet;

use super::notation::brief;
use crate::machine::{Fault, Outcome};
use crate::term::Term;

#[derive(Clone, Copy)]
pub(super) struct Function<'a> {
    pub(super) formals: &'a Term,
    pub(super) body: &'a Term,
}

/// What a definition gives its name.
#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Expression(&'a Term),
    /// As in `(define (name . formals) body ...)`.
    Procedure(Function<'a>),
    Absent,
}

/// A core form taken apart. Its lists are proper, and its binders are symbols.
pub(super) enum Core<'a> {
    Quote(&'a Term),
    If(&'a Term, &'a Term, Option<&'a Term>),
    Set(&'a Term, &'a Term),
    Define(&'a Term, Value<'a>),
    Lambda(Function<'a>),
    CaseLambda(&'a Term),
    Begin(&'a Term),
    Let { label: Option<&'a Term>, bindings: &'a Term, body: &'a Term },
    Letrec { bindings: &'a Term, body: &'a Term },
    DefineMacro(&'a Term, Value<'a>),
    DefineSyntax(&'a Term, &'a Term),
    LetSyntax { is_recursive: bool, bindings: &'a Term, body: &'a Term },
    Import(&'a Term),
}

/// What follows the keyword in a core form; `None` for a name that is no keyword.
pub(super) fn usage(keyword: &str) -> Option<&'static str> {
    Some(match keyword {
        "quote" => "datum",
        "if" => "test consequent [alternative]",
        "set!" => "variable expression",
        "define" | "define-macro" => "name expression) or the short (… (name parameter ...) body ...",
        "lambda" => "(parameter ...) body ...",
        "case-lambda" => "((parameter ...) body ...) ...",
        "begin" => "form ...",
        "let" => "[name] ((variable value) ...) body ...",
        "letrec" | "letrec*" => "((variable value) ...) body ...",
        "define-syntax" => "name (syntax-rules ...)",
        "let-syntax" | "letrec-syntax" => "((name (syntax-rules ...)) ...) body ...",
        "import" | "use-modules" => "library ...",
        _ => return None,
    })
}

pub(super) fn is_keyword(name: &str) -> bool {
    usage(name).is_some()
}

/// The error for a form that starts with a keyword and that `Core::parse` refuses.
pub(super) fn malformed(form: &Term) -> Fault {
    let keyword = form.head_name();
    let fault = Fault::fatal(format!("malformed `{keyword}`: {}", brief(form)));
    fault.with_hint(format!("write ({keyword} {})", usage(&keyword).unwrap_or("...").replace('…', &keyword)))
}

fn symbol(term: &Term) -> Option<&Term> {
    term.as_symbol().map(|_| term)
}

fn proper(list: &Term) -> Option<&Term> {
    list.length().map(|_| list)
}

fn body(forms: &Term) -> Option<&Term> {
    proper(forms).filter(|forms| forms.is_pair())
}

/// The variables of a parameter list, a rest parameter included.
pub(super) fn parameters(formals: &Term) -> impl Iterator<Item = &Term> {
    let tails = std::iter::successors(Some(formals), |rest| rest.cdr());
    tails.filter(|rest| !rest.is_nil()).map(|rest| rest.car().unwrap_or(rest))
}

/// The name and the value of each of a `let`'s bindings.
pub(super) fn pairs(bindings: &Term) -> impl Iterator<Item = (&Term, &Term)> {
    bindings.items().filter_map(Term::exactly).map(|[name, value]| (name, value))
}

fn bindings_and_body(operands: &Term) -> Option<(&Term, &Term)> {
    let (bindings, forms) = operands.split()?;
    let is_binding = |binding: &Term| binding.exactly().is_some_and(|[name, _]| symbol(name).is_some());
    proper(bindings)?.items().all(is_binding).then_some((bindings, body(forms)?))
}

/// Refuses a form that binds one name twice.
pub(super) fn check_distinct<'a>(names: impl Iterator<Item = &'a Term>) -> Outcome<()> {
    let mut seen = FxHashSet::default();
    match names.filter_map(Term::as_symbol).find(|name| !seen.insert(*name)) {
        Some(name) => Err(Fault::fatal(format!("`{name}` is bound twice in one form"))),
        None => Ok(()),
    }
}

impl<'a> Function<'a> {
    fn new(formals: &'a Term, forms: &'a Term) -> Option<Function<'a>> {
        parameters(formals)
            .all(|name| symbol(name).is_some())
            .then_some(Function { formals, body: body(forms)? })
    }

    /// From `(formals body ...)`.
    pub(super) fn parse(clause: &'a Term) -> Option<Function<'a>> {
        clause.split().and_then(|(formals, forms)| Function::new(formals, forms))
    }
}

fn definition(operands: &Term) -> Option<(&Term, Value<'_>)> {
    let (target, rest) = operands.split()?;
    let (name, value) = match target.split() {
        Some((name, formals)) => (name, Value::Procedure(Function::new(formals, rest)?)),
        None if rest.is_nil() => (target, Value::Absent),
        None => (target, rest.exactly().map(|[value]| Value::Expression(value))?),
    };
    Some((symbol(name)?, value))
}

impl<'a> Core<'a> {
    /// `None` if the form is malformed, or starts with no keyword's name.
    pub(super) fn parse(form: &'a Term) -> Option<Core<'a>> {
        let operands = form.cdr()?;
        Some(match &*form.head_name() {
            "quote" => operands.exactly().map(|[datum]| Core::Quote(datum))?,
            "if" => match operands.leading()? {
                ([test, then], Term::Nil(..)) => Core::If(test, then, None),
                ([test, then], rest) => rest.exactly().map(|[other]| Core::If(test, then, Some(other)))?,
            },
            "set!" => operands.exactly().and_then(|[name, value]| Some(Core::Set(symbol(name)?, value)))?,
            "define" => definition(operands).map(|(name, value)| Core::Define(name, value))?,
            "define-macro" => match definition(operands)? {
                (_, Value::Absent) => return None,
                (name, value) => Core::DefineMacro(name, value),
            },
            "lambda" => Core::Lambda(Function::parse(operands)?),
            "case-lambda" => {
                let is_sound = proper(operands)?.items().all(|clause| Function::parse(clause).is_some());
                is_sound.then_some(Core::CaseLambda(operands))?
            }
            "begin" => Core::Begin(proper(operands)?),
            "let" => {
                let label = operands.car().and_then(symbol);
                let (bindings, body) = bindings_and_body(operands.skip(usize::from(label.is_some())))?;
                Core::Let { label, bindings, body }
            }
            "letrec" | "letrec*" => {
                bindings_and_body(operands).map(|(bindings, body)| Core::Letrec { bindings, body })?
            }
            "define-syntax" => {
                operands.exactly().and_then(|[name, rules]| Some(Core::DefineSyntax(symbol(name)?, rules)))?
            }
            keyword @ ("let-syntax" | "letrec-syntax") => {
                let (bindings, body) = bindings_and_body(operands)?;
                Core::LetSyntax { is_recursive: keyword == "letrec-syntax", bindings, body }
            }
            "import" | "use-modules" => Core::Import(proper(operands)?),
            _ => return None,
        })
    }

    /// Whether the form only speaks to the expander, and leaves no code.
    pub(super) fn is_declaration(&self) -> bool {
        matches!(self, Core::DefineMacro(..) | Core::DefineSyntax(..) | Core::Import(_))
    }
}

/// The forms of a body with each `begin` opened, as `is_begin` tells them.
pub(super) fn spliced(body: &Term, is_begin: impl Fn(&Term) -> bool) -> impl Iterator<Item = &Term> {
    let mut outer = Vec::new();
    let mut items = body.items();
    std::iter::from_fn(move || {
        loop {
            match items.next() {
                Some(form) if is_begin(form) => {
                    outer.push(std::mem::replace(&mut items, form.skip(1).items()))
                }
                Some(form) => return Some(form),
                None => items = outer.pop()?,
            }
        }
    })
}
