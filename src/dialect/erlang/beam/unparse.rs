//! Erlang's abstract format as source text. `None` stands for a term that is not in that format.

use crate::dialect::erlang::syntax::expression::{groups_from_the_right, precedence};
use crate::dialect::erlang::syntax::spelling::{erlang_atom, quote_erlang};
use crate::syntax::float_text;
use crate::term::{Name, Term};

/// As deep as the parser goes.
const DEEPEST: usize = 100;

/// What binds tighter than any operator.
const PRIMARY: u8 = 9;

#[derive(Clone, Copy)]
struct Writer {
    depth: usize,
    /// The levels that a new line is indented by.
    indent: usize,
}

const TOP: Writer = Writer { depth: 0, indent: 0 };

pub(super) fn function(name: &Term, clauses: &Term) -> Option<String> {
    Some(TOP.function_clauses(&atom(name)?, clauses)? + ".\n")
}

pub(super) fn record(value: &Term) -> Option<String> {
    let [name, fields] = value.as_tuple()? else { return None };
    let field = |field: &Term| match field.as_tuple()? {
        [tag, plain, _] if tag.is("typed_record_field") => TOP.field(plain),
        _ => TOP.field(field),
    };
    Some(format!("{}, {{{}}}", atom(name)?, joined(fields, ", ", field)?))
}

/// A node's tag, and what follows its annotation.
fn node(term: &Term) -> Option<(Name, &[Term])> {
    let [tag, _, rest @ ..] = term.as_tuple()? else { return None };
    Some((tag.as_name()?, rest))
}

fn atom(term: &Term) -> Option<String> {
    let name = term.as_name()?;
    Some(if name.is_among(&["maybe", "else"]) { format!("'{name}'") } else { erlang_atom(&name, true) })
}

fn joined(list: &Term, separator: &str, item: impl Fn(&Term) -> Option<String>) -> Option<String> {
    Some(list.to_vec()?.iter().map(item).collect::<Option<Vec<_>>>()?.join(separator))
}

/// The operator of a node with two operands, and those.
fn infix(term: &Term) -> Option<(String, &Term, &Term)> {
    match node(term).as_ref().map(|(tag, rest)| (&**tag, *rest))? {
        ("op", [operator, left, right]) => Some((operator.as_name()?.to_string(), left, right)),
        ("match", [left, right]) => Some(("=".into(), left, right)),
        _ => None,
    }
}

impl Writer {
    fn line(self) -> String {
        format!("\n{}", "    ".repeat(self.indent))
    }

    fn inside(self) -> Writer {
        Writer { indent: self.indent + 1, ..self }
    }

    fn list(self, items: &Term) -> Option<String> {
        joined(items, ", ", |item| self.expr(item))
    }

    /// On lines of their own, one level in.
    fn body(self, steps: &Term) -> Option<String> {
        joined(steps, ",", |step| Some(self.inside().line() + &self.inside().expr(step)?))
    }

    fn clause(self, clause: &Term, head: impl Fn(&Term) -> Option<String>) -> Option<String> {
        let [patterns, guards, body] = node(clause)?.1 else { return None };
        let (head, guards) = (head(patterns)?, joined(guards, "; ", |tests| self.list(tests))?);
        let when = if head.is_empty() || guards.is_empty() { "" } else { " when " };
        Some(format!("{head}{when}{guards} ->{}", self.body(body)?))
    }

    fn function_clauses(self, name: &str, clauses: &Term) -> Option<String> {
        let head = |patterns: &Term| Some(format!("{name}({})", self.list(patterns)?));
        joined(clauses, &format!(";{}", self.line()), |clause| self.clause(clause, head))
    }

    fn clauses_with(self, clauses: &Term, head: impl Fn(&Term) -> Option<String>) -> Option<String> {
        joined(clauses, ";", |clause| Some(self.inside().line() + &self.inside().clause(clause, &head)?))
    }

    fn clauses(self, clauses: &Term) -> Option<String> {
        self.clauses_with(clauses, |patterns| self.list(patterns))
    }

    fn handlers(self, clauses: &Term) -> Option<String> {
        self.clauses_with(clauses, |patterns| {
            joined(node(patterns.car()?)?.1.first()?, ":", |part| self.expr(part))
        })
    }

    /// A keyword on a line of its own and what follows it, unless nothing does.
    fn section(self, keyword: &str, inside: String) -> String {
        if inside.is_empty() { inside } else { format!("{}{keyword}{inside}", self.line()) }
    }

    fn ended(self, text: String) -> String {
        format!("{text}{}end", self.line())
    }

    fn field(self, field: &Term) -> Option<String> {
        match node(field)?.1 {
            [name] => self.expr(name),
            [name, value] => Some(format!("{} = {}", self.expr(name)?, self.expr(value)?)),
            _ => None,
        }
    }

    fn segment(self, segment: &Term) -> Option<String> {
        let [value, size, types] = node(segment)?.1 else { return None };
        let size = if size.is("default") { String::new() } else { format!(":{}", self.primary(size)?) };
        let specifier = |it: &Term| match it.as_tuple() {
            Some([name, value]) => Some(format!("{}:{}", atom(name)?, value.as_count()?)),
            _ => atom(it),
        };
        let types =
            if types.is_pair() { format!("/{}", joined(types, "-", specifier)?) } else { String::new() };
        Some(format!("{}{size}{types}", self.primary(value)?))
    }

    fn primary(self, term: &Term) -> Option<String> {
        self.within(term, PRIMARY)
    }

    /// In parentheses if it binds less tightly than `least`.
    fn within(self, term: &Term, least: u8) -> Option<String> {
        let level = match (infix(term), &*node(term)?.0) {
            (Some((operator, ..)), _) => precedence(&operator)?.0,
            (_, "catch") => 0,
            (_, "op" | "call" | "map" | "mc" | "record" | "record_field" | "record_index") => PRIMARY - 1,
            _ => PRIMARY,
        };
        let text = self.expr(term)?;
        Some(if level < least || text.starts_with('-') && least == PRIMARY {
            format!("({text})")
        } else {
            text
        })
    }

    /// A chain of one level of precedence is followed in a loop, since it may be long.
    fn operators(self, term: &Term) -> Option<String> {
        let (first, ..) = infix(term)?;
        let (level, is_right) =
            (precedence(&first)?.0, groups_from_the_right(&first) || matches!(&*first, "=" | "!"));
        let (mut pieces, mut rest) = (Vec::new(), term);
        while let Some((operator, left, right)) =
            infix(rest).filter(|(it, ..)| precedence(it).is_some_and(|it| it.0 == level))
        {
            pieces.extend([self.within(if is_right { left } else { right }, level + 1)?, operator]);
            rest = if is_right { right } else { left };
            if precedence("==").is_some_and(|(comparison, _)| comparison == level) {
                break;
            }
        }
        pieces.push(self.within(rest, level + 1)?);
        if !is_right {
            pieces.reverse();
        }
        Some(pieces.join(" "))
    }

    fn cons(self, mut rest: &Term) -> Option<String> {
        let mut items = Vec::new();
        loop {
            match node(rest).as_ref().map(|(tag, parts)| (&**tag, *parts))? {
                ("cons", [first, others]) => {
                    items.push(self.expr(first)?);
                    rest = others;
                }
                ("nil", []) => return Some(format!("[{}]", items.join(", "))),
                _ => return Some(format!("[{} | {}]", items.join(", "), self.expr(rest)?)),
            }
        }
    }

    fn fun(self, what: &Term) -> Option<String> {
        Some(match what.as_tuple()? {
            [_, clauses] => self.ended(format!("fun {}", self.function_clauses("", clauses)?)),
            [_, name, arity] => format!("fun {}/{}", atom(name)?, arity.as_count()?),
            [_, module, name, arity] => {
                format!("fun {}:{}/{}", self.expr(module)?, self.expr(name)?, self.expr(arity)?)
            }
            _ => return None,
        })
    }

    fn expr(self, term: &Term) -> Option<String> {
        let this = Writer { depth: self.depth + 1, ..self };
        let (tag, parts) = node(term).filter(|_| self.depth < DEEPEST)?;
        let between = |left: &Term, mark: &str, right: &Term| {
            Some(format!("{} {mark} {}", this.expr(left)?, this.expr(right)?))
        };
        let fields = |fields: &Term| joined(fields, ", ", |field| this.field(field));
        Some(match (&*tag, parts) {
            ("atom", [name]) => atom(name)?,
            ("var", [name]) => name.as_name()?.to_string(),
            ("integer" | "char", [value]) => value.to_big()?.to_string(),
            ("float", [value]) => float_text::erlang(value.to_float()?),
            ("string", [text]) => quote_erlang(&text.to_string_of_codes()?, '"', true),
            ("nil" | "cons", _) => this.cons(term)?,
            ("tuple", [items]) => format!("{{{}}}", this.list(items)?),
            ("bin", [segments]) => format!("<<{}>>", joined(segments, ", ", |it| this.segment(it))?),
            ("op", [operator, operand]) => {
                format!("{} {}", operator.as_name()?, this.within(operand, PRIMARY - 1)?)
            }
            ("op" | "match", _) => this.operators(term)?,
            ("map", [entries]) => format!("#{{{}}}", this.list(entries)?),
            ("map", [map, entries]) => format!("{}#{{{}}}", this.subject(map)?, this.list(entries)?),
            ("map_field_assoc", [key, value]) => between(key, "=>", value)?,
            ("map_field_exact", [key, value]) => between(key, ":=", value)?,
            ("record", [name, all]) => format!("#{}{{{}}}", atom(name)?, fields(all)?),
            ("record", [record, name, all]) => {
                format!("{}#{}{{{}}}", this.subject(record)?, atom(name)?, fields(all)?)
            }
            ("record_field", [record, name, field]) => {
                format!("{}#{}.{}", this.subject(record)?, atom(name)?, this.expr(field)?)
            }
            ("record_index", [name, field]) => format!("#{}.{}", atom(name)?, this.expr(field)?),
            ("remote", [module, name]) => format!("{}:{}", this.primary(module)?, this.primary(name)?),
            ("call", [callee, arguments]) => format!("{}({})", this.primary(callee)?, this.list(arguments)?),
            ("catch", [body]) => format!("catch {}", this.expr(body)?),
            ("fun", [what]) => this.fun(what)?,
            ("named_fun", [name, clauses]) => {
                this.ended(format!("fun {}", this.function_clauses(&name.as_name()?, clauses)?))
            }
            ("lc", [item, qualifiers]) => format!("[{} || {}]", this.expr(item)?, this.list(qualifiers)?),
            ("bc", [item, qualifiers]) => {
                format!("<< {} || {} >>", this.primary(item)?, this.list(qualifiers)?)
            }
            ("mc", [entry, qualifiers]) => {
                format!("#{{{} || {}}}", this.expr(entry)?, this.list(qualifiers)?)
            }
            ("generate" | "m_generate", [pattern, source]) => between(pattern, "<-", source)?,
            ("generate_strict" | "m_generate_strict", [pattern, source]) => between(pattern, "<:-", source)?,
            ("b_generate", [pattern, source]) => between(pattern, "<=", source)?,
            ("b_generate_strict", [pattern, source]) => between(pattern, "<:=", source)?,
            ("zip", [generators]) => joined(generators, " && ", |it| this.expr(it))?,
            ("maybe_match", [pattern, value]) => between(pattern, "?=", value)?,
            _ => this.ended(this.block(&tag, parts)?),
        })
    }

    /// What a `#` follows. After a number it would read as a base.
    fn subject(self, term: &Term) -> Option<String> {
        let text = self.primary(term)?;
        Some(if text.starts_with(|c: char| c.is_ascii_digit()) { format!("({text})") } else { text })
    }

    /// An expression that `end` ends.
    fn block(self, tag: &str, parts: &[Term]) -> Option<String> {
        Some(match (tag, parts) {
            ("block", [body]) => format!("begin{}", self.body(body)?),
            ("if", [clauses]) => format!("if{}", self.clauses(clauses)?),
            ("case", [subject, clauses]) => {
                format!("case {} of{}", self.expr(subject)?, self.clauses(clauses)?)
            }
            ("receive", [clauses]) => format!("receive{}", self.clauses(clauses)?),
            ("receive", [clauses, time, body]) => {
                format!(
                    "receive{}{}after {} ->{}",
                    self.clauses(clauses)?,
                    self.line(),
                    self.expr(time)?,
                    self.body(body)?
                )
            }
            ("maybe", [body]) => format!("maybe{}", self.body(body)?),
            ("maybe", [body, other]) => {
                format!(
                    "maybe{}{}",
                    self.body(body)?,
                    self.section("else", self.clauses(node(other)?.1.first()?)?)
                )
            }
            ("try", [body, clauses, handlers, after]) => [
                format!("try{}", self.body(body)?),
                self.section("of", self.clauses(clauses)?),
                self.section("catch", self.handlers(handlers)?),
                self.section("after", self.body(after)?),
            ]
            .concat(),
            _ => return None,
        })
    }
}
