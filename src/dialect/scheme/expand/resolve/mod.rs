//! The last step of expansion: gives every variable a plain name that means it, and drops the
//! definitions of macros.
//!
//! A variable keeps its name unless that would capture another: then it becomes `name.1`. See
//! `is_reserved` for keywords.

mod targets;

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::dialect::scheme::forms::{
    CaseClause, Core, Function, Value, is_reserved, pairs, parameters, spliced,
};
use crate::dialect::scheme::hygiene::{standard, unrenamed};
use crate::dialect::scheme::patterns::{Pattern, Variables, Vocabulary};
use crate::dialect::scheme::state::ScopeId;
use crate::machine::{Definition, Machine, Scope};
use crate::term::{Name, Symbol, Term};

/// The most pieces, and the tasks, for which room is made at the start.
const USUAL_SIZE: usize = 1024;
const USUAL_TASKS: usize = 32;

/// Indexes into `Resolver::binders`.
type Binders = SmallVec<[usize; 2]>;

struct Binder {
    name: Symbol,
    is_renamed: bool,
    /// For a pattern variable, which is never renamed, how many ellipses it stands under.
    depth: Option<usize>,
}

/// The result in postfix order. Names are settled only once the whole form has been seen.
enum Piece<'a> {
    Same,
    New(Term),
    Dropped,
    Variable(&'a Term, usize),
    /// A list of the last so many pieces.
    List(&'a Term, usize),
}

enum Task<'a> {
    Expression(&'a Term),
    Name(&'a Term),
    Body(&'a Term),
    /// A template, or the pattern whose variables are these binders.
    Syntax(&'a Term, Option<Range<usize>>),
    Put(Piece<'a>),
    Enter(Range<usize>),
    Leave(Range<usize>),
}

struct Resolver<'a> {
    machine: &'a Machine,
    /// The top level that the form belongs to.
    top_level: ScopeId,
    /// The scope around the form, whose local variables are not its own.
    outer: &'a Scope,
    binders: Vec<Binder>,
    /// The binders in scope for each symbol, outermost first.
    bound: FxHashMap<Symbol, Binders>,
    /// The same for each plain name, without those that are known to be renamed.
    spelt: FxHashMap<Symbol, Binders>,
    /// What `local_variables` gave.
    counted: RefCell<FxHashMap<*const Definition, usize>>,
    /// The tasks of the form in hand, in order.
    plan: Vec<Task<'a>>,
    pieces: Vec<Piece<'a>>,
}

/// `form` itself if nothing in it changes.
pub(crate) fn resolve(machine: &Machine, form: &Term, top_level: ScopeId, outer: &Scope) -> Term {
    let mut resolver = Resolver {
        machine,
        top_level,
        outer,
        binders: Vec::with_capacity(USUAL_TASKS),
        bound: FxHashMap::default(),
        spelt: FxHashMap::default(),
        counted: RefCell::default(),
        plan: Vec::with_capacity(USUAL_TASKS),
        pieces: Vec::with_capacity((form.size() as usize).min(USUAL_SIZE)),
    };
    resolver.expression(form, true);
    let mut tasks = Vec::with_capacity(USUAL_TASKS);
    loop {
        while let Some(task) = resolver.plan.pop() {
            tasks.push(task);
        }
        match tasks.pop() {
            Some(Task::Expression(form)) => resolver.expression(form, false),
            Some(Task::Name(name)) => resolver.reference(name),
            Some(Task::Body(forms)) => resolver.body(forms),
            Some(Task::Syntax(term, own)) => resolver.syntax(term, own),
            Some(Task::Put(piece)) => resolver.pieces.push(piece),
            Some(Task::Enter(binders)) => resolver.enter(binders),
            Some(Task::Leave(binders)) => resolver.leave(binders),
            None => return resolver.build(form),
        }
    }
}

fn spelt_as<'a>(old: &Term, name: Symbol) -> Piece<'a> {
    if old.as_symbol() == Some(name) { Piece::Same } else { Piece::New(Term::Symbol(name, old.origin())) }
}

fn datum<'a>(term: &Term) -> Piece<'a> {
    if let Some(name) = term.as_symbol() {
        return spelt_as(term, name.plain());
    }
    let plain = unrenamed(term, |_| true);
    if plain.is_same(term) { Piece::Same } else { Piece::New(plain) }
}

impl<'a> Resolver<'a> {
    fn core(&self, form: &'a Term) -> Option<Core<'a>> {
        self.is_core(form).then(|| Core::parse(form))?
    }

    /// The binders of one frame, which must differ in their names.
    fn frame<'b>(&mut self, names: impl Iterator<Item = &'b Term>) -> Range<usize> {
        let start = self.binders.len();
        let mut taken: FxHashMap<Symbol, usize> = FxHashMap::default();
        for name in names.filter_map(Term::as_symbol) {
            let index = self.binders.len();
            self.binders.push(Binder { name, is_renamed: is_reserved(&name.name()), depth: None });
            // Most frames have one name, and need no table.
            if index == start {
                continue;
            } else if index == start + 1 {
                taken.insert(self.binders[start].name.plain(), start);
            }
            let first = taken.entry(name.plain()).or_insert(index);
            if *first != index {
                let loser = if name.renames().is_none() { std::mem::replace(first, index) } else { index };
                self.binders[loser].is_renamed = true;
            }
        }
        start..self.binders.len()
    }

    fn enter(&mut self, binders: Range<usize>) {
        for index in binders {
            let Binder { name, is_renamed, depth } = self.binders[index];
            self.bound.entry(name).or_default().push(index);
            if !is_renamed && depth.is_none() {
                self.spelt.entry(name.plain()).or_default().push(index);
            }
        }
    }

    fn leave(&mut self, binders: Range<usize>) {
        for index in binders.rev() {
            let name = self.binders[index].name;
            self.bound.get_mut(&name).and_then(Binders::pop);
            self.spelt.get_mut(&name.plain()).filter(|it| it.last() == Some(&index)).and_then(Binders::pop);
        }
    }

    /// What has no task before it need not wait.
    fn put(&mut self, piece: Piece<'a>) {
        if self.plan.is_empty() { self.pieces.push(piece) } else { self.plan.push(Task::Put(piece)) }
    }

    fn close(&mut self, list: &'a Term) {
        self.put(Piece::List(list, parameters(list).count()));
    }

    fn expressions(&mut self, forms: &'a Term) {
        for form in forms.items() {
            match form {
                Term::Symbol(..) if self.plan.is_empty() => self.reference(form),
                Term::Symbol(..) => self.plan.push(Task::Name(form)),
                _ if form.size() == 1 => self.put(Piece::Same),
                _ => self.plan.push(Task::Expression(form)),
            }
        }
    }

    fn expression(&mut self, form: &'a Term, is_whole: bool) {
        let Some((head, operands)) = form.split() else { return self.reference(form) };
        let Some(core) = self.core(form) else {
            self.expressions(form);
            return self.put(Piece::List(form, form.items().count()));
        };
        if core.is_declaration(form) && !is_whole {
            return self.put(Piece::Dropped);
        }
        self.put(match core {
            Core::LetSyntax { .. } => spelt_as(head, sym!("let")),
            Core::SyntaxCase { .. } => spelt_as(head, standard(sym!("syntax-case"))),
            Core::Syntax(_) => spelt_as(head, standard(sym!("syntax"))),
            _ => datum(head),
        });
        match core {
            Core::Quote(_) | Core::DefineSyntax { .. } | Core::Libraries => {
                operands.items().for_each(|operand| self.put(datum(operand)));
            }
            Core::Define(name, Value::Procedure(function))
            | Core::DefineMacro(name, Value::Procedure(function)) => {
                self.plan.push(Task::Name(name));
                self.function(function, operands.car());
            }
            Core::If(..) | Core::Set | Core::Begin(_) | Core::Define(..) | Core::DefineMacro(..) => {
                self.expressions(operands);
            }
            Core::Lambda(function) => self.function(function, None),
            Core::CaseLambda(clauses) => {
                for (clause, function) in clauses.items().filter_map(|it| Some((it, Function::parse(it)?))) {
                    self.function(function, None);
                    self.close(clause);
                }
            }
            Core::Let { label, bindings, body } => {
                let outer = self.frame(label.into_iter());
                label.into_iter().for_each(|label| self.put(Piece::Variable(label, outer.start)));
                let inner = self.frame(pairs(bindings).map(|(name, _)| name));
                self.bindings(bindings, inner.clone());
                let all = outer.start..inner.end;
                self.plan.extend([Task::Enter(all.clone()), Task::Body(body), Task::Leave(all)]);
            }
            Core::Letrec { bindings, body } => {
                let inner = self.frame(pairs(bindings).map(|(name, _)| name));
                self.plan.push(Task::Enter(inner.clone()));
                self.bindings(bindings, inner.clone());
                self.plan.extend([Task::Body(body), Task::Leave(inner)]);
            }
            Core::Syntax(template) => self.plan.push(Task::Syntax(template, None)),
            Core::SyntaxCase { subject, literals, clauses } => {
                self.plan.extend([Task::Expression(subject), Task::Put(Piece::Same)]);
                let vocabulary = Vocabulary::new(None, literals);
                clauses.items().for_each(|clause| self.case_clause(clause, &vocabulary));
            }
            Core::LetSyntax { bindings, body, .. } => {
                self.put(Piece::New(Term::NIL.with_origin(bindings.origin())));
                self.plan.push(Task::Body(body));
            }
        }
        self.close(form);
    }

    fn case_clause(&mut self, clause: &'a Term, vocabulary: &Vocabulary) {
        let Some(CaseClause { pattern, .. }) = CaseClause::parse(clause) else {
            return self.put(Piece::Same);
        };
        let (start, mut variables) = (self.binders.len(), Variables::default());
        // The expander has refused any faulty pattern.
        let _ = Pattern::parse(pattern, vocabulary, &mut variables);
        let named = variables.all.iter().filter_map(|(name, depth)| name.as_symbol().zip(Some(*depth)));
        self.binders.extend(named.map(|(name, depth)| Binder {
            name,
            is_renamed: false,
            depth: Some(depth),
        }));
        let binders = start..self.binders.len();
        self.plan.extend([Task::Enter(binders.clone()), Task::Syntax(pattern, Some(binders.clone()))]);
        self.expressions(clause.skip(1));
        self.plan.push(Task::Leave(binders));
        self.close(clause);
    }

    fn bindings(&mut self, bindings: &'a Term, binders: Range<usize>) {
        for ((binding, (name, value)), binder) in bindings.items().zip(pairs(bindings)).zip(binders) {
            self.put(Piece::Variable(name, binder));
            self.plan.push(Task::Expression(value));
            self.close(binding);
        }
        self.close(bindings);
    }

    /// `signature` is the list that holds the parameters after a name, in a `define`.
    fn function(&mut self, function: Function<'a>, signature: Option<&'a Term>) {
        let binders = self.frame(parameters(function.formals));
        for (name, binder) in parameters(function.formals).zip(binders.clone()) {
            self.put(Piece::Variable(name, binder));
        }
        if signature.is_some() || function.formals.as_symbol().is_none() {
            self.close(signature.unwrap_or(function.formals));
        }
        self.plan.extend([Task::Enter(binders.clone()), Task::Body(function.body), Task::Leave(binders)]);
    }

    fn body(&mut self, forms: &'a Term) {
        if !forms.items().any(|form| form.head().is_some_and(|head| head.is("define") || head.is("begin"))) {
            return self.expressions(forms);
        }
        let mut seen = FxHashSet::default();
        let definitions = spliced(forms, |form| form.head_name() == "begin" && self.is_core(form));
        let names = definitions.filter(|form| form.head_name() == "define").filter_map(|form| {
            match self.core(form) {
                Some(Core::Define(name, _)) if seen.insert(name.as_symbol()) => Some(name),
                _ => None,
            }
        });
        let names: Vec<&Term> = names.collect();
        let binders = self.frame(names.into_iter());
        self.plan.push(Task::Enter(binders.clone()));
        self.expressions(forms);
        self.plan.push(Task::Leave(binders));
    }

    /// The final name of each binder.
    fn names(&self, form: &Term) -> Vec<Symbol> {
        let mut taken: FxHashSet<Name> = FxHashSet::default();
        if self.binders.iter().any(|binder| binder.is_renamed) {
            taken.extend(form.descendants().filter_map(Term::as_name));
        }
        let mut numbers = 1_u64..;
        let mut name = |binder: &Binder| {
            let mut unused =
                numbers.by_ref().map(|n| format!("{}.{n}", binder.name)).filter(|it| !taken.contains(&**it));
            let fresh = binder.is_renamed.then(|| unused.next()).flatten();
            fresh.map_or_else(|| binder.name.plain(), |fresh| Symbol::new(&fresh))
        };
        self.binders.iter().map(&mut name).collect()
    }

    fn build(self, form: &Term) -> Term {
        let names = self.names(form);
        let mut done: Vec<Piece<'_>> = Vec::with_capacity(USUAL_TASKS);
        for piece in self.pieces {
            let piece = match piece {
                Piece::Variable(old, binder) => spelt_as(old, names[binder]),
                Piece::List(list, count) => {
                    let start = done.len().saturating_sub(count);
                    let rebuilt = rebuilt(list, &done[start..]);
                    done.truncate(start);
                    rebuilt.map_or(Piece::Same, Piece::New)
                }
                other => other,
            };
            done.push(piece);
        }
        if let Some(Piece::New(new)) = done.pop() { new } else { form.clone() }
    }
}

/// The list with its parts as `parts` says, or `None` if they are all the same.
fn rebuilt(list: &Term, parts: &[Piece<'_>]) -> Option<Term> {
    let new = |part: &Piece<'_>| if let Piece::New(new) = part { Some(new.clone()) } else { None };
    if parts.iter().any(|part| matches!(part, Piece::Dropped)) {
        let kept = list.items().zip(parts).filter(|(_, part)| !matches!(part, Piece::Dropped));
        let kept: Vec<Term> = kept.map(|(old, part)| new(part).unwrap_or_else(|| old.clone())).collect();
        return Some(Term::list_from(kept.into_iter(), Term::NIL, list.origin()));
    }
    let mut changes =
        parts.iter().enumerate().filter_map(|(index, part)| Some((index, new(part)?))).peekable();
    changes.peek().is_some().then(|| list.with_items(changes))
}
