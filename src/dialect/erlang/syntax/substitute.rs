//! Replaces the macro calls among the tokens of one form.

use super::macros::{Definition, Macro, Macros};
use super::token::{Kind, Token};
use super::{ParseError, Result};
use crate::term::{Pos, SourceFile, Symbol, Term};

/// Limits the work for one file with all it includes, counted in tokens.
pub(crate) struct Budget {
    spent: usize,
}

impl Budget {
    pub(crate) const FULL: Budget = Budget { spent: 0 };
    const TOKENS: usize = 2_000_000;

    pub(crate) fn spend(&mut self, tokens: usize, pos: Pos) -> Result<()> {
        self.spent += tokens;
        if self.spent > Budget::TOKENS {
            let message =
                format!("with its macros and includes, this file is longer than {} tokens", Budget::TOKENS);
            return Err(ParseError::limit(pos, message));
        }
        Ok(())
    }
}

/// A token, and the index of the call whose definition it comes from.
type Traced = (Token, Option<usize>);

struct Call {
    name: Symbol,
    arity: Option<usize>,
    within: Option<usize>,
}

struct Substitution<'a> {
    file: &'a SourceFile,
    macros: &'a Macros,
    budget: &'a mut Budget,
    /// What is still to be scanned, last token first.
    pending: Vec<Traced>,
    /// Lengths of `pending`. The body of a macro without parameters is expanded by itself, so a call
    /// in it takes no arguments from below its floor.
    floors: Vec<usize>,
    calls: Vec<Call>,
}

pub(crate) fn substitute(
    file: &SourceFile,
    macros: &Macros,
    budget: &mut Budget,
    form: &[Token],
) -> Result<Vec<Token>> {
    let pending = form.iter().rev().map(|token| (token.clone(), None)).collect();
    Substitution { file, macros, budget, pending, floors: Vec::new(), calls: Vec::new() }.run()
}

impl Substitution<'_> {
    fn run(mut self) -> Result<Vec<Token>> {
        let mut done = Vec::with_capacity(self.pending.len());
        let mut about_function = Vec::new();
        while let Some((token, within)) = self.pending.pop() {
            if token.mark() != "?" {
                done.push(token);
                continue;
            }
            while self.floors.pop_if(|floor| *floor > self.pending.len()).is_some() {}
            let Some((name, call)) = self.pending.pop().and_then(|(next, _)| Some((next.name()?, next)))
            else {
                return Err(self.error(&token, "expected the name of a macro after `?`".into()));
            };
            let call = Token { span: token.span.start.min(call.span.start)..call.span.end, ..call };
            match self.macros.get(name) {
                Some(Macro::Defined(definitions)) => self.call(name, &call, within, definitions)?,
                Some(Macro::Constant(value)) => done.push(call.replaced(value.clone())),
                Some(Macro::File) => done.push(call.replaced(Kind::String(self.file.name().into()))),
                Some(Macro::Line) => {
                    done.push(call.replaced(Kind::Number(Term::count(self.file.line_of(call.span.start)))));
                }
                None if matches!(&*name.name(), "FUNCTION_NAME" | "FUNCTION_ARITY") => {
                    about_function.push(done.len());
                    done.push(call);
                }
                _ if name.name() == "MODULE" => {
                    let message = "?MODULE has no value here: LFE reads a header apart from the module, \
                                   so only a `-define` may use it";
                    return Err(self.error(&call, message.into()));
                }
                _ => return Err(self.error(&call, format!("the macro {name} is not defined"))),
            }
        }
        self.fill_in_function(&mut done, &about_function)?;
        Ok(done)
    }

    /// Gives `?FUNCTION_NAME` and `?FUNCTION_ARITY` their values, once the function's head is known.
    fn fill_in_function(&self, form: &mut [Token], uses: &[usize]) -> Result<()> {
        let Some(first_use) = uses.first().map(|index| &form[*index]) else { return Ok(()) };
        let (Some(Kind::Atom(name)), Some(lengths)) =
            (form.first().map(|token| token.kind.clone()), argument_lengths(form.iter().skip(1)))
        else {
            return Err(self.error(first_use, format!("?{} can only be used in a function", first_use.kind)));
        };
        for index in uses {
            let is_name = form[*index].name() == Some(sym!("FUNCTION_NAME"));
            form[*index].kind =
                if is_name { Kind::Atom(name) } else { Kind::Number(Term::count(lengths.len())) };
        }
        Ok(())
    }

    fn call(
        &mut self,
        name: Symbol,
        call: &Token,
        within: Option<usize>,
        known: &[Definition],
    ) -> Result<()> {
        let floor = self.floors.last().copied().unwrap_or(0);
        let ahead = || self.pending.iter().skip(floor).rev().map(|(token, _)| token);
        let lengths = argument_lengths(ahead());
        if lengths
            .as_ref()
            .map_or(ahead().next().is_some_and(|next| next.mark() == "("), |all| all.contains(&0))
        {
            return Err(self.error(call, format!("an argument of ?{name} is empty or not closed")));
        }
        let with_arity = |arity| known.iter().find(|definition| definition.arity() == arity);
        let arity = lengths.as_ref().map(Vec::len);
        let Some(definition) = with_arity(arity).or(with_arity(None).filter(|_| known.len() == 1)) else {
            let count = arity.map_or("without arguments".into(), |arity| format!("of arity {arity}"));
            return Err(self.error(call, format!("the macro {name} has no definition {count}")));
        };
        let lengths = lengths.unwrap_or_default();
        self.budget.spend(lengths.iter().sum(), self.file.pos(call.span.start))?;
        self.enter(Call { name, arity: definition.arity(), within }, call)?;
        let (mut arguments, mut call) = (Vec::new(), call.clone());
        match definition.parameters {
            Some(_) => arguments = self.take_arguments(&lengths, &mut call),
            None => self.floors.push(self.pending.len()),
        }
        self.push_body(&call, definition, &arguments)
    }

    fn enter(&mut self, new: Call, call: &Token) -> Result<()> {
        let mut within = new.within;
        while let Some(outer) = within.and_then(|index| self.calls.get(index)) {
            if (outer.name, outer.arity) == (new.name, new.arity) {
                return Err(self.error(call, format!("the macro {} is defined in terms of itself", new.name)));
            }
            self.budget.spend(1, self.file.pos(call.span.start))?;
            within = outer.within;
        }
        self.calls.push(new);
        Ok(())
    }

    /// Widens `call` to cover them.
    fn take_arguments(&mut self, lengths: &[usize], call: &mut Token) -> Vec<Vec<Traced>> {
        let with_marks = lengths.iter().sum::<usize>() + lengths.len().max(1) + 1;
        let closer = self.pending.len().saturating_sub(with_marks);
        call.span.end = call.span.end.max(self.pending.get(closer).map_or(0, |(token, _)| token.span.end));
        let mut tokens = self.pending.drain(closer..).rev();
        lengths.iter().map(|length| tokens.by_ref().skip(1).take(*length).collect()).collect()
    }

    fn push_body(&mut self, call: &Token, definition: &Definition, arguments: &[Vec<Traced>]) -> Result<()> {
        let within = self.calls.len().checked_sub(1);
        let argument = |token: &Token| match token.kind {
            Kind::Variable(name) => {
                arguments.get(definition.parameters.iter().flatten().position(|it| *it == name)?)
            }
            _ => None,
        };
        let start = self.pending.len();
        // As in Erlang, a `?LINE` after an argument is on that argument's line. All else stands at the call.
        let mut place = call;
        let mut rest = &definition.body[..];
        while let [token, after @ ..] = rest {
            rest = after;
            let cost;
            if let [second, name, after @ ..] = rest
                && let ("?", "?", Some(tokens)) = (token.mark(), second.mark(), argument(name))
            {
                let text =
                    tokens.iter().map(|(token, _)| token.kind.to_string()).collect::<Vec<_>>().join(" ");
                cost = text.len();
                self.pending.push((call.replaced(Kind::String(text.into())), within));
                rest = after;
            } else if let Some(tokens) = argument(token) {
                cost = tokens.iter().map(|(token, _)| weight(token)).sum();
                self.pending.extend_from_slice(tokens);
                place = tokens.last().map_or(place, |(last, _)| last);
            } else {
                cost = weight(token);
                let is_line = token.mark() == "?" && rest.first().and_then(Token::name) == Some(sym!("LINE"));
                let at = if is_line || token.name() == Some(sym!("LINE")) { place } else { call };
                self.pending.push((at.replaced(token.kind.clone()), within));
            }
            self.budget.spend(cost, self.file.pos(call.span.start))?;
        }
        self.pending[start..].reverse();
        Ok(())
    }

    fn error(&self, token: &Token, message: String) -> ParseError {
        ParseError::new(self.file.pos(token.span.start), message)
    }
}

/// A string becomes a list and any token may be spelt out, so a long one counts by its length.
fn weight(token: &Token) -> usize {
    match &token.kind {
        Kind::String(text) | Kind::Utf8(text) => 1 + text.len(),
        Kind::Atom(name) | Kind::Variable(name) => 1 + name.name().len() / 64,
        Kind::Number(Term::Big(integer, _)) => integer.as_sign_words().1.len(),
        _ => 1,
    }
}

/// How many tokens each argument has, if the tokens start with a whole list of arguments.
fn argument_lengths<'t>(mut tokens: impl Iterator<Item = &'t Token> + Clone) -> Option<Vec<usize>> {
    tokens.next().filter(|first| first.mark() == "(")?;
    let mut lengths = Vec::new();
    let mut length = 0;
    let mut closers = Vec::new();
    loop {
        match tokens.next()?.mark() {
            "," if closers.is_empty() => {
                lengths.push(std::mem::take(&mut length));
                continue;
            }
            ")" if closers.is_empty() => {
                lengths.extend((length > 0 || !lengths.is_empty()).then_some(length));
                return Some(lengths);
            }
            "(" => closers.push(")"),
            "[" => closers.push("]"),
            "{" => closers.push("}"),
            "<<" => closers.push(">>"),
            "begin" | "if" | "case" | "receive" | "try" | "maybe" => closers.push("end"),
            // `fun name/1` has no `end`.
            "fun" if tokens.clone().take(2).any(|next| next.mark() == "(") => closers.push("end"),
            mark => drop(closers.pop_if(|closer| *closer == mark)),
        }
        length += 1;
    }
}
