//! The core forms: what is left when every macro is expanded.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::notation::brief;
use crate::machine::{Fault, Outcome};
use crate::term::{Symbol, SymbolCache, Term};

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
    Set,
    Define(&'a Term, Value<'a>),
    Lambda(Function<'a>),
    CaseLambda(&'a Term),
    Begin(&'a Term),
    Let {
        label: Option<&'a Term>,
        bindings: &'a Term,
        body: &'a Term,
    },
    Letrec {
        bindings: &'a Term,
        body: &'a Term,
    },
    DefineMacro(&'a Term, Value<'a>),
    DefineSyntax {
        is_parameter: bool,
        name: &'a Term,
        transformer: &'a Term,
    },
    LetSyntax {
        kind: MacroBinding,
        bindings: &'a Term,
        body: &'a Term,
    },
    SyntaxCase {
        subject: &'a Term,
        literals: &'a Term,
        clauses: &'a Term,
    },
    Syntax(&'a Term),
    /// An import, or the declaration of a library.
    Libraries,
}

/// How a form like `let-syntax` binds its macros.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MacroBinding {
    Plain,
    Recursive,
    /// They stand in for syntax parameters.
    Parameters,
}

/// A clause of `syntax-case`.
pub(super) struct CaseClause<'a> {
    pub(super) pattern: &'a Term,
    pub(super) fender: Option<&'a Term>,
    pub(super) output: &'a Term,
}

impl<'a> CaseClause<'a> {
    pub(super) fn parse(clause: &'a Term) -> Option<CaseClause<'a>> {
        match clause.leading()? {
            ([pattern, output], Term::Nil(..)) => Some(CaseClause { pattern, fender: None, output }),
            ([pattern, fender], rest) => {
                rest.exactly().map(|[output]| CaseClause { pattern, fender: Some(fender), output })
            }
        }
    }
}

/// The keywords that a library can pass on under another name.
pub(super) const KEYWORDS: [&str; 15] = [
    "quote",
    "if",
    "set!",
    "define",
    "lambda",
    "case-lambda",
    "begin",
    "let",
    "letrec",
    "letrec*",
    "define-syntax",
    "let-syntax",
    "letrec-syntax",
    "syntax-case",
    "syntax",
];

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
        "define-syntax" | "define-syntax-parameter" => "name (syntax-rules ...)",
        "syntax-case" => "expression (literal ...) (pattern [fender] result) ...",
        "syntax" => "template",
        "define-library" => "(name ...) (export name ...) (import library ...) (begin form ...)",
        "define-module" => "(name ...) #:use-module library #:export (name ...)",
        "let-syntax" | "letrec-syntax" | "syntax-parameterize" => "((name (syntax-rules ...)) ...) body ...",
        "import" | "use-modules" => "library ...",
        _ => return None,
    })
}

pub(super) fn is_keyword(name: &str) -> bool {
    usage(name).is_some()
}

/// `is_keyword`, which the expander asks of every list's head.
pub(super) fn names_keyword(name: Symbol) -> bool {
    thread_local!(static KNOWN: SymbolCache<bool> = const { SymbolCache::new() });
    SymbolCache::get(&KNOWN, name, || is_keyword(&name.name()))
}

/// Whether no variable of resolved code has this name. Any other keyword that is left in such code is
/// a standard alias there, so a compiler needs no scope to know a core form.
pub(super) fn is_reserved(name: &str) -> bool {
    let is_free_for_variables = matches!(
        name,
        "syntax-case"
            | "syntax"
            | "define-syntax-parameter"
            | "syntax-parameterize"
            | "define-library"
            | "define-module"
    );
    is_keyword(name) && !is_free_for_variables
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
    let (mut first, mut others) = (SmallVec::<[Symbol; 8]>::new(), FxHashSet::default());
    let is_repeated = |name: &Symbol| {
        let is_known = first.contains(name) || first.len() == first.inline_size() && !others.insert(*name);
        first.extend(Some(*name).filter(|_| first.len() < first.inline_size()));
        is_known
    };
    match names.filter_map(Term::as_symbol).find(is_repeated) {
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
            "set!" => operands.exactly().and_then(|[name, _]| symbol(name)).map(|_| Core::Set)?,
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
            keyword @ ("define-syntax" | "define-syntax-parameter") => {
                let [name, transformer] = operands.exactly()?;
                Core::DefineSyntax {
                    is_parameter: keyword != "define-syntax",
                    name: symbol(name)?,
                    transformer,
                }
            }
            keyword @ ("let-syntax" | "letrec-syntax" | "syntax-parameterize") => {
                let kind = match keyword {
                    "let-syntax" => MacroBinding::Plain,
                    "letrec-syntax" => MacroBinding::Recursive,
                    _ => MacroBinding::Parameters,
                };
                bindings_and_body(operands).map(|(bindings, body)| Core::LetSyntax {
                    kind,
                    bindings,
                    body,
                })?
            }
            "syntax-case" => {
                let ([subject, literals], clauses) = operands.leading()?;
                let is_sound = proper(literals)?.items().all(|literal| symbol(literal).is_some())
                    && proper(clauses)?.items().all(|clause| CaseClause::parse(clause).is_some());
                is_sound.then_some(Core::SyntaxCase { subject, literals, clauses })?
            }
            "syntax" => operands.exactly().map(|[template]| Core::Syntax(template))?,
            "import" | "use-modules" => proper(operands).map(|_| Core::Libraries)?,
            "define-library" | "define-module" => {
                proper(operands)?.car().filter(|name| name.is_pair()).map(|_| Core::Libraries)?
            }
            _ => return None,
        })
    }

    /// Whether the form only speaks to the expander, and leaves no code.
    pub(super) fn is_declaration(&self, form: &Term) -> bool {
        // Guile's `use-modules` may stand for an expression.
        matches!(self, Core::DefineMacro(..) | Core::DefineSyntax { .. } | Core::Libraries)
            && form.head_name() != "use-modules"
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
