//! Turns the clauses of a `match-lambda` into code that builds the match specification for them.

use rustc_hash::FxHashMap;

use super::functions::{Usage, is_allowed};
use super::quoted;
use crate::dialect::lfe::forms::{Core, split_guard};
use crate::term::{Symbol, Term};

/// How deep a pattern or an expression may nest, since translating them recurses natively.
const DEEPEST: usize = 200;

/// What a specification matches: a table's rows, or the arguments of traced calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Table,
    Trace,
}

type Translated = Result<Term, String>;

/// The macros in `clauses` must be expanded already.
pub(crate) fn expand(kind: Kind, clauses: &Term) -> Translated {
    let translate = |clause| Clause::new().translate(kind, clause);
    Ok(conses(proper(clauses)?.iter().map(translate).collect::<Result<_, _>>()?))
}

fn proper(list: &Term) -> Result<Vec<Term>, String> {
    list.to_vec().ok_or_else(|| "a match specification holds something else where it needs a list".into())
}

fn conses(items: Vec<Term>) -> Term {
    items.into_iter().rev().fold(Term::NIL, |rest, item| list![sym!("cons"), item, rest])
}

fn call(function: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
    Term::list_onto([atom!("tuple"), quoted(function)], Term::list(arguments))
}

/// A tuple in a specification is a call, unless it is inside a tuple of one.
fn protected(tuple: Term) -> Term {
    list![sym!("tuple"), tuple]
}

fn fits(kind: Kind, pattern: &Term) -> bool {
    match (kind, Core::of(pattern), pattern.nth(1)) {
        _ if pattern.as_symbol().is_some() => true,
        (Kind::Table, Some(Core::Quote), Some(datum)) => datum.as_tuple().is_some(),
        (Kind::Table, head, _) => {
            matches!(head, Some(Core::Tuple | Core::Record)) || pattern.as_tuple().is_some()
        }
        (Kind::Trace, Some(Core::Quote), Some(datum)) => datum.is_pair() || datum.is_nil(),
        (Kind::Trace, head, _) => matches!(head, Some(Core::List | Core::Cons)) || pattern.is_nil(),
    }
}

/// The state of translating one clause.
struct Clause {
    /// What stands for each variable of the head: `'$1`, `'$2`, or `'$_` for the whole.
    variables: FxHashMap<Symbol, Term>,
    numbered: usize,
    usage: Usage,
    depth: usize,
}

impl Clause {
    fn new() -> Clause {
        Clause { variables: FxHashMap::default(), numbered: 0, usage: Usage::Guard, depth: 0 }
    }

    fn translate(mut self, kind: Kind, clause: &Term) -> Translated {
        let Some([pattern]) = clause.car().and_then(Term::exactly) else {
            return Err("a clause of a match specification takes exactly one argument".into());
        };
        let head = self.head(kind, pattern)?;
        let (tests, body) = split_guard(clause.skip(1));
        let guard = self.each(tests.map_or(&Term::NIL, |it| it.skip(1)), Self::expression)?;
        self.usage = Usage::Body;
        let body = self.each(body, Self::expression)?;
        Ok(list![sym!("tuple"), head, conses(guard), conses(body)])
    }

    fn head(&mut self, kind: Kind, mut pattern: &Term) -> Translated {
        if let Some([left, right]) = Core::Alias.operands_of(pattern).and_then(Term::exactly)
            && let Some((alias, rest)) =
                left.as_symbol().zip(Some(right)).or(right.as_symbol().zip(Some(left)))
        {
            self.variables.insert(alias, quoted("$_"));
            pattern = rest;
        }
        if !fits(kind, pattern) {
            let wanted = if kind == Kind::Table { "a tuple, a record" } else { "a list" };
            return Err(format!("the head of this match specification must be {wanted} or a variable"));
        }
        self.pattern(pattern)
    }

    fn each(
        &mut self,
        forms: &Term,
        translate: fn(&mut Self, &Term) -> Translated,
    ) -> Result<Vec<Term>, String> {
        if self.depth == DEEPEST {
            return Err(format!("this match specification is nested more than {DEEPEST} deep"));
        }
        self.depth += 1;
        let translated = proper(forms)?.iter().map(|form| translate(self, form)).collect();
        self.depth -= 1;
        translated
    }

    fn one(&mut self, form: &Term, translate: fn(&mut Self, &Term) -> Translated) -> Translated {
        Ok(self.each(&list![form], translate)?.pop().unwrap_or_default())
    }

    /// The same form, with its operands translated.
    fn within(&mut self, form: &Term, translate: fn(&mut Self, &Term) -> Translated) -> Translated {
        let operands = self.each(form.skip(1), translate)?;
        Ok(form.with_items((1..).zip(operands)))
    }

    fn pattern(&mut self, pattern: &Term) -> Translated {
        match (pattern.as_symbol(), Core::of(pattern)) {
            _ if pattern.is("_") => Ok(quoted("_")),
            (Some(variable), _) => {
                let next = || {
                    self.numbered += 1;
                    quoted(&format!("${}", self.numbered))
                };
                Ok(self.variables.entry(variable).or_insert_with(next).clone())
            }
            (_, Some(Core::Quote | Core::RecordIndex)) => Ok(pattern.clone()),
            (_, Some(Core::Cons | Core::List | Core::Tuple | Core::Alias)) => {
                self.within(pattern, Self::pattern)
            }
            (_, Some(Core::Record)) => self.record_pattern(pattern),
            // LFE takes any other list, even a `binary` or `map` form, as a pair of patterns.
            _ => match pattern.split() {
                Some((first, rest)) => self.each(&list![first, rest], Self::pattern).map(Term::list),
                None => Ok(pattern.clone()),
            },
        }
    }

    /// The fields that are not named match anything, or what the field `_` gives.
    fn record_pattern(&mut self, pattern: &Term) -> Translated {
        let mut parts = vec![atom!("record"), pattern.nth(1).cloned().unwrap_or_default()];
        let mut others = quoted("_");
        for [field, value] in fields(pattern.skip(2))? {
            if field.is("_") {
                others = value;
            } else {
                parts.extend([field, self.one(&value, Self::pattern)?]);
            }
        }
        Ok(Term::list_onto(parts, list![sym!("_"), others]))
    }

    fn expression(&mut self, form: &Term) -> Translated {
        let Some((_, operands)) = form.split() else {
            let variable = form.as_symbol().and_then(|name| self.variables.get(&name));
            let atom = variable.unwrap_or(form).clone();
            return Ok(if form.as_tuple().is_some() { protected(atom) } else { atom });
        };
        match (Core::of(form), &proper(operands)?[..]) {
            (Some(Core::Quote), [datum]) if datum.as_tuple().is_some() => Ok(protected(datum.clone())),
            (Some(Core::Quote), [datum]) if datum.as_name().is_some_and(|name| name.starts_with('$')) => {
                Ok(call("const", [form.clone()]))
            }
            (Some(Core::Quote), [_]) | (Some(Core::RecordIndex), [_, _]) => Ok(form.clone()),
            (Some(Core::Cons), [_, _]) | (Some(Core::List), _) => self.within(form, Self::expression),
            (Some(Core::Tuple), _) => self.within(form, Self::expression).map(protected),
            (Some(Core::Binary), _) => self.within(form, Self::segment),
            (Some(Core::Record), [name, ..]) => {
                let fields = self.field_values(operands.skip(1))?;
                Ok(protected(Term::list_onto([atom!("record"), name.clone()], Term::list(fields.concat()))))
            }
            (Some(Core::IsRecord), [subject, name]) => {
                Ok(call("is_record", [self.one(subject, Self::expression)?, list![sym!("quote"), name]]))
            }
            (Some(Core::RecordField), [subject, name, field]) => Ok(call(
                "element",
                [list![sym!("record-index"), name, field], self.one(subject, Self::expression)?],
            )),
            (Some(Core::RecordUpdate), [subject, name, ..]) => {
                let subject = self.one(subject, Self::expression)?;
                Ok(self.field_values(operands.skip(2))?.into_iter().fold(
                    subject,
                    |record, [field, value]| {
                        call("setelement", [list![sym!("record-index"), name, field], record, value])
                    },
                ))
            }
            (_, []) if form.head_name() == "bindings" => Ok(quoted("$*")),
            (_, []) if form.head_name() == "object" => Ok(quoted("$_")),
            (Some(Core::Call), [module, function, ..]) => {
                let name =
                    |form: &Term| Core::Quote.operands_of(form).map(Term::head_name).unwrap_or_default();
                match &*name(module) {
                    "erlang" => self.function(&name(function), operands.skip(2), Usage::Remote),
                    _ => Err("a match specification cannot call into a module other than `erlang`".into()),
                }
            }
            _ => self.function(&form.head_name(), operands, self.usage),
        }
    }

    fn function(&mut self, name: &str, arguments: &Term, usage: Usage) -> Translated {
        let arity = arguments.items().count();
        if name.is_empty() {
            return Err("a match specification can only call a function by its name".into());
        } else if !is_allowed(name, arity, usage) {
            return Err(format!("a match specification cannot call {name}/{arity} here"));
        }
        Ok(call(name, self.each(arguments, Self::expression)?))
    }

    fn field_values(&mut self, list: &Term) -> Result<Vec<[Term; 2]>, String> {
        fields(list)?
            .into_iter()
            .map(|[field, value]| Ok([field, self.one(&value, Self::expression)?]))
            .collect()
    }

    fn segment(&mut self, segment: &Term) -> Translated {
        let is_string = |form: &Term| form.length().is_some() && form.items().all(Term::is_integer);
        match segment.split() {
            None => self.expression(segment),
            Some((value, specifiers)) => {
                let value = if is_string(value) { value.clone() } else { self.one(value, Self::expression)? };
                let specifiers = self.each(specifiers, |this, specifier| match &*specifier.head_name() {
                    "size" => this.within(specifier, Self::expression),
                    _ => Ok(specifier.clone()),
                })?;
                Ok(Term::cons(value, Term::list(specifiers)))
            }
        }
    }
}

fn fields(list: &Term) -> Result<Vec<[Term; 2]>, String> {
    let pair = |pair: &[Term]| <&[Term; 2]>::try_from(pair).ok().cloned();
    let pairs: Option<Vec<_>> = proper(list)?.chunks(2).map(pair).collect();
    pairs.ok_or_else(|| "a field of a record in this match specification has no value".into())
}
