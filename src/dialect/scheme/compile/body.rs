//! Bodies with definitions, `letrec` and named `let`.
//!
//! Definitions nest like `let`s, and neighbouring procedures share one frame of `Op::Functions`.
//! Only a variable that is used before its definition needs a cell.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::super::forms::{Core, Function, Value, pairs, spliced};
use super::super::notation::brief;
use super::{Place, actions, bind};
use crate::machine::{Args, Code, Env, Names, Op, Procedure, Site, Storage};
use crate::term::{Symbol, Term};

/// Past this many nodes, a body is not searched for early uses, which would make nesting quadratic.
const SEARCHED_SIZE: u32 = 20_000;

/// How far into a definition's value `call/cc` is looked for.
const SEARCHED_FOR_CAPTURE: usize = 100;

#[derive(Clone, Copy)]
enum Item<'a> {
    Expression(&'a Term),
    Definition {
        form: &'a Term,
        name: &'a Term,
        value: Value<'a>,
    },
    /// The body of a `letrec`.
    Body(&'a Term),
}

/// What stands around the rest of a body.
enum Link {
    After(Code),
    Bind(Site, Rc<Names>, Code),
    Functions(Rc<Names>, Args),
}

impl<'a> Item<'a> {
    fn name(&self) -> Option<&'a Term> {
        if let Item::Definition { name, .. } = self { Some(name) } else { None }
    }

    /// The form and the parts of the procedure that the item defines.
    fn procedure(&self) -> Option<(&'a Term, Function<'a>)> {
        match *self {
            Item::Definition { form, value: Value::Procedure(function), .. } => Some((form, function)),
            Item::Definition { value: Value::Expression(form), .. } => {
                Some((form, Function::parse(form.operands_of("lambda")?)?))
            }
            _ => None,
        }
    }

    /// Whether it plainly takes its own continuation.
    fn captures(&self) -> bool {
        let is_capture = |it: &Term| it.is("call/cc") || it.is("call-with-current-continuation");
        self.procedure().is_none() && self.code().descendants().take(SEARCHED_FOR_CAPTURE).any(is_capture)
    }

    fn code(&self) -> &'a Term {
        match *self {
            Item::Expression(code) | Item::Body(code) => code,
            Item::Definition { value: Value::Expression(code), .. } => code,
            Item::Definition { value: Value::Procedure(function), .. } => function.body,
            Item::Definition { value: Value::Absent, .. } => &Term::Void,
        }
    }
}

impl Place {
    pub(super) fn body(&self, site: &Site, forms: &Term) -> Code {
        let item =
            |form| match Some(form).filter(|it: &&Term| it.head_name() == "define").and_then(Core::parse) {
                Some(Core::Define(name, value)) => Item::Definition { form, name, value },
                _ => Item::Expression(form),
            };
        let items: Vec<Item<'_>> = spliced(forms, |form| form.head_name() == "begin").map(item).collect();
        if items.iter().all(|item| item.name().is_none()) {
            return site.sequence(self.expressions(forms), Term::Void);
        }
        self.items(site, &items)
    }

    pub(super) fn letrec(&self, site: &Site, bindings: &Term, body: &Term) -> Code {
        let definition =
            |(form, (name, value))| Item::Definition { form, name, value: Value::Expression(value) };
        let mut items: Vec<_> = bindings.items().zip(pairs(bindings)).map(definition).collect();
        if site.form.head_name() == "letrec" && items.iter().any(Item::captures) {
            return self.letrec_at_once(site, bindings, body);
        }
        items.push(Item::Body(body));
        self.items(site, &items)
    }

    /// Makes all the values before it assigns any, which only a continuation can tell from `letrec*`.
    fn letrec_at_once(&self, site: &Site, bindings: &Term, body: &Term) -> Code {
        let (quiet, names) = (site.quietly(), || pairs(bindings).map(|(name, _)| name));
        let (inner, cells) = self.declare(names(), Storage::Cell);
        let values = pairs(bindings).map(|(name, value)| inner.named(value, Some(name))).collect();
        let held: Vec<Term> = names().map(|name| Term::symbol(&format!("new {}", brief(name)))).collect();
        let (holding, frame) = inner.declare(held.iter(), Storage::Value);
        let assign =
            |(name, new)| actions::initialise(site, holding.expression(name), holding.expression(new));
        let assignments = quiet.sequence(names().zip(&held).map(assign).collect(), Term::Void);
        let steps = vec![bind(&quiet, frame, values, assignments), inner.body(site, body)];
        actions::with_empty_cells(&quiet, cells, quiet.sequence(steps, Term::Void))
    }

    pub(super) fn named_let(&self, site: &Site, label: &Term, bindings: &Term, body: &Term) -> Code {
        let values: Vec<Code> = pairs(bindings).map(|(_, value)| self.expression(value)).collect();
        let formals = Term::list(pairs(bindings).map(|(name, _)| name.clone()));
        let value = Value::Procedure(Function { formals: &formals, body });
        let items = [Item::Definition { form: &site.form, name: label, value }, Item::Expression(label)];
        site.node(Op::Call, values.into_iter().chain([self.items(site, &items)]))
    }

    fn is_function(&self, item: &Item<'_>) -> bool {
        item.procedure().is_some() && item.name().is_some_and(|name| !self.is_assigned(name))
    }

    /// The names that are mentioned before their definition has run, or are defined twice.
    fn early_names<'a>(&self, groups: &[&[Item<'a>]]) -> Vec<&'a Term> {
        let (mut mentioned, mut listed) = (FxHashSet::<Symbol>::default(), FxHashSet::default());
        let (mut early, mut has_given_up) = (Vec::new(), false);
        let last =
            groups.iter().rposition(|group| group.iter().any(|item| item.name().is_some())).unwrap_or(0);
        for (index, group) in groups.iter().enumerate().take(last + 1) {
            // Procedures of one group see one another; any other value is made before its name is bound.
            let (functions, others): (Vec<&Item<'_>>, Vec<_>) =
                group.iter().partition(|it| self.is_function(it));
            let mut search = |items: &[&Item<'_>], mentioned: &mut FxHashSet<Symbol>| {
                for code in items.iter().map(|item| item.code()) {
                    has_given_up |= code.size() > SEARCHED_SIZE;
                    mentioned
                        .extend(code.descendants().take_while(|_| !has_given_up).filter_map(Term::as_symbol));
                }
                has_given_up
            };
            // A continuation may run a definition again, which assigns the variable that it made before.
            let is_unknown = search(&others, &mut mentioned) || others.iter().any(|item| item.captures());
            for (name, symbol) in
                group.iter().filter_map(Item::name).filter_map(|it| Some((it, it.as_symbol()?)))
            {
                if (!mentioned.insert(symbol) || is_unknown) && listed.insert(symbol) {
                    early.push(name);
                }
            }
            if index < last {
                search(&functions, &mut mentioned);
            }
        }
        early
    }

    fn items(&self, site: &Site, items: &[Item<'_>]) -> Code {
        let groups: Vec<_> = items.chunk_by(|a, b| self.is_function(a) && self.is_function(b)).collect();
        let early = self.early_names(&groups);
        let (mut place, cells) = self.declare(early.iter().copied(), Storage::Cell);
        let early: FxHashSet<_> = early.iter().map(|name| name.as_symbol()).collect();
        let mut links = Vec::new();
        for group in groups {
            let is_direct =
                |item: &&Item<'_>| item.name().is_some_and(|name| !early.contains(&name.as_symbol()));
            let (direct, others): (Vec<&Item<'_>>, Vec<_>) = group.iter().partition(is_direct);
            match direct[..] {
                [item @ &Item::Definition { form, name, value }] if !self.is_function(item) => {
                    let site = place.site_in(site, form);
                    let (value, (inner, names)) =
                        (place.value(&site, name, value), place.declare([name].into_iter(), Storage::Value));
                    links.push(Link::Bind(site, names, value));
                    place = inner;
                }
                [] => {}
                _ => place = place.functions(site, &direct, &mut links),
            }
            links.extend(others.into_iter().map(|item| Link::After(place.statement(site, item))));
        }
        let body = chain(&site.quietly(), links);
        if early.is_empty() { body } else { actions::with_empty_cells(&site.quietly(), cells, body) }
    }

    /// The site of a form in the body of `outer`, which a named `let` shares with its procedure.
    fn site_in(&self, outer: &Site, form: &Term) -> Site {
        if form.is_same(&outer.form) { outer.clone() } else { self.site(form) }
    }

    /// Adds the link for a group of procedures, and returns the place inside it.
    fn functions(&self, outer: &Site, items: &[&Item<'_>], links: &mut Vec<Link>) -> Place {
        let (inner, names) = self.declare(items.iter().filter_map(|item| item.name()), Storage::Recursive);
        let closure = |item: &&Item<'_>| {
            let (form, function) = item.procedure()?;
            let lambda = inner.lambda(&inner.site_in(outer, form), item.name(), [function]);
            Some(Procedure::closure(&lambda, &Env::EMPTY))
        };
        links.push(Link::Functions(names, items.iter().filter_map(closure).collect()));
        inner
    }

    /// An item that binds nothing new.
    fn statement(&self, outer: &Site, item: &Item<'_>) -> Code {
        match *item {
            Item::Expression(form) => self.expression(form),
            Item::Body(forms) => self.body(outer, forms),
            Item::Definition { form, name, value } => {
                let site = self.site_in(outer, form);
                actions::initialise(&site, self.expression(name), self.value(&site, name, value))
            }
        }
    }
}

/// Nests the links, from the last one outwards.
fn chain(site: &Site, links: Vec<Link>) -> Code {
    let mut rest: Vec<Code> = Vec::new();
    let finish = |rest: &mut Vec<Code>| site.sequence(rest.drain(..).rev().collect(), Term::Void);
    for link in links.into_iter().rev() {
        let code = match link {
            Link::After(code) => code,
            Link::Bind(site, names, value) => bind(&site, names, vec![value], finish(&mut rest)),
            Link::Functions(names, functions) => {
                site.leaf(Op::Functions { names, functions, body: finish(&mut rest) })
            }
        };
        rest.push(code);
    }
    finish(&mut rest)
}
