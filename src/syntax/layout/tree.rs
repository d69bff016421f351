//! The parts of a term that are drawn, each with its spelling and its rule of indentation.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

use super::budget::{Slot, Spine, choose, cost};
use super::measure::{Widths, measure};
use super::{Class, LayoutOptions};
use crate::syntax::shape::{Shape, Speller};
use crate::syntax::{Bracket, Form, Notation, Operator, Role, Style, inert};
use crate::term::{Origin, Term};

/// Under a budget, the most characters of one atom that are drawn.
const LONGEST_ATOM: usize = 2000;

/// A container with an allowance below this is folded, unless it is no larger.
const LEAST_OPEN: usize = 5;

/// Growing a vector takes room for it twice, so room for up to this many parts is made at once.
const RESERVED_PARTS: usize = 1 << 20;

/// Parts come level by level, so a part's children are adjacent and come after it.
pub(super) struct Tree<'a> {
    pub(super) parts: Vec<Part<'a>>,
    /// The spellings of all leaves.
    text: String,
    pub(super) focus: u32,
    pub(super) levels_left_out: usize,
}

pub(super) struct Part<'a> {
    pub(super) term: &'a Term,
    pub(super) parent: u32,
    pub(super) index: u32,
    pub(super) children: Range<u32>,
    pub(super) kind: Kind,
    /// For a list's tail, the mark after its dot.
    pub(super) after_dot: Option<&'static str>,
    /// Whether it stays on the line of the item before it: a guard, or a suffix.
    pub(super) clings: bool,
    pub(super) isolation: Isolation,
    pub(super) widths: Widths,
}

pub(super) enum Kind {
    Leaf(Class, Range<usize>),
    Prefixed(&'static str),
    Container(&'static Bracket, &'static Form),
}

/// Where a part stands to a focus that has its lines to itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Isolation {
    Unrelated,
    Around,
    Focus,
}

/// What a part learns from the forms around it.
struct Context<'a> {
    role: Role,
    /// The class of a symbol here.
    class: Class,
    is_quoted: bool,
    allowance: usize,
    /// How far down the path to the focus it is, if it is on it.
    level: Option<usize>,
    /// The folded paths that lead through it, from here on.
    folded: Vec<&'a [usize]>,
}

struct Builder<'a> {
    tree: Tree<'a>,
    speller: Speller<'a>,
    options: &'a LayoutOptions<'a>,
    spine: Spine<'a>,
    /// One for each part that has no kind yet.
    waiting: VecDeque<Context<'a>>,
}

impl<'a> Tree<'a> {
    pub(super) fn of(term: &'a Term, notation: &'a Notation, options: &'a LayoutOptions<'a>) -> Tree<'a> {
        let spine = Spine::of(term, options);
        let (root, levels_left_out) = (spine.root, spine.levels_left_out);
        let limit = if options.budget == usize::MAX { usize::MAX } else { LONGEST_ATOM };
        let parts = Vec::with_capacity(cost(root).min(options.budget).min(RESERVED_PARTS));
        let mut builder = Builder {
            tree: Tree { parts, text: String::new(), focus: 0, levels_left_out },
            speller: Speller { notation, style: Style::Show, limit },
            options,
            spine,
            waiting: VecDeque::new(),
        };
        let root_path = &options.focus[..levels_left_out];
        let folded = options.folded.iter().filter_map(|path| path.strip_prefix(root_path)).collect();
        let context = Context {
            role: Role::Code,
            class: Class::Symbol,
            is_quoted: false,
            allowance: 1,
            level: Some(0),
            folded,
        };
        builder.add(0, &Slot { term: root, index: 0, after_dot: None, allowance: 1 }, context);
        let mut id = 0;
        while let Some(context) = builder.waiting.pop_front() {
            builder.resolve(id, context);
            id += 1;
        }
        measure(&mut builder.tree);
        builder.tree
    }

    pub(super) fn part(&self, id: u32) -> &Part<'a> {
        &self.parts[id as usize]
    }

    pub(super) fn children(&self, part: &Part<'_>) -> &[Part<'a>] {
        &self.parts[part.children.start as usize..part.children.end as usize]
    }

    pub(super) fn text(&self, spelling: &Range<usize>) -> &str {
        &self.text[spelling.clone()]
    }
}

impl<'a> Builder<'a> {
    fn add(&mut self, parent: u32, slot: &Slot<'a>, context: Context<'a>) {
        self.tree.parts.push(Part {
            term: slot.term,
            parent,
            index: slot.index as u32,
            children: 0..0,
            kind: Kind::Prefixed(""),
            after_dot: slot.after_dot.filter(|_| slot.allowance > 0),
            clings: false,
            isolation: Isolation::Unrelated,
            widths: Widths::default(),
        });
        self.waiting.push_back(context);
    }

    /// Gives a part its kind, and adds its children.
    fn resolve(&mut self, id: u32, mut context: Context<'a>) {
        let term = self.tree.part(id).term;
        let mut toward_focus = None;
        if let Some(level) = context.level {
            self.tree.focus = id;
            context.allowance = self.spine.allowances.get(level).copied().unwrap_or(1);
            let is_around = level + 1 < self.spine.allowances.len();
            toward_focus =
                self.options.focus.get(self.spine.levels_left_out + level).copied().filter(|_| is_around);
            if self.options.isolates_focus {
                self.tree.parts[id as usize].isolation =
                    if is_around { Isolation::Around } else { Isolation::Focus };
            }
        }
        let is_folded = context.folded.iter().any(|path| path.is_empty())
            || context.level.is_none() && context.allowance < LEAST_OPEN && cost(term) > LEAST_OPEN;
        let first_child = self.tree.parts.len() as u32;
        let kind = match self.speller.shape(term) {
            _ if context.allowance == 0 => self.leaf(Class::Elision, |_, out| out.push('…')),
            Shape::Atom => self.atom(term, context.class),
            Shape::String(text) => self.leaf(Class::String, |speller, out| speller.push_string(text, out)),
            Shape::Token(token) => self.leaf(Class::Head, |_, out| out.push_str(&token)),
            Shape::Prefixed(mark, _) if is_folded => {
                self.leaf(Class::Elision, |_, out| out.extend([mark, "…"]))
            }
            Shape::Container(bracket) if is_folded => {
                self.leaf(Class::Elision, |speller, out| speller.push_folded(term, bracket, out))
            }
            Shape::Prefixed(mark, operand) => {
                let allowance =
                    if cost(term) <= context.allowance { usize::MAX } else { context.allowance - 1 };
                let slot = Slot { term: operand, index: 1, after_dot: None, allowance: allowance.max(1) };
                let inner = Context { is_quoted: mark == "'", ..context.of_part(&slot, toward_focus) };
                self.add(id, &slot, inner);
                Kind::Prefixed(mark)
            }
            Shape::Container(bracket) => {
                let form = self.form_of(term, &context);
                for slot in choose(term, self.speller, context.allowance, toward_focus) {
                    let class = match form.operator {
                        Operator::Keyword if slot.index == 0 && !context.is_quoted => Class::Keyword,
                        Operator::Function if slot.index == 0 && !context.is_quoted => Class::Head,
                        _ => Class::Symbol,
                    };
                    let role = if slot.after_dot.is_some() { Role::Code } else { form.role(slot.index) };
                    self.add(id, &slot, Context { role, class, ..context.of_part(&slot, toward_focus) });
                }
                Kind::Container(bracket, form)
            }
        };
        let children = first_child..self.tree.parts.len() as u32;
        let part = &mut self.tree.parts[id as usize];
        part.clings = matches!(kind, Kind::Container(_, form) if form.is_guard)
            || term.as_name().is_some_and(|name| name.is_among(self.speller.notation.suffixes));
        (part.kind, part.children) = (kind, children);
    }

    fn form_of(&self, container: &Term, context: &Context<'_>) -> &'static Form {
        const ENTRIES: Form = Form::ITEMS.with_pairs_from(0);
        match (container, context.role) {
            (Term::Map(_), _) => &ENTRIES,
            (Term::Tuple(tuple), _) if matches!(tuple.items(), [Term::Symbol(..), _]) => &Form::BINDING,
            (Term::Pair(_), Role::List(form)) => form,
            _ if container.head().is_none() => &Form::ITEMS,
            _ if context.is_quoted && container.items().take(8).all(|item| cost(item) == 1) => &Form::ITEMS,
            _ => (self.speller.notation.form_of)(container).unwrap_or(&Form::CALL),
        }
    }

    fn atom(&mut self, term: &Term, symbol_class: Class) -> Kind {
        let class = if term.as_symbol().is_some() { symbol_class } else { Class::of_atom(term) };
        match self.as_typed(term) {
            Some(typed) => self.leaf(class, |_, out| out.push_str(&typed)),
            None => self.leaf(class, |speller, out| speller.push_atom(term, out)),
        }
    }

    fn as_typed(&self, number: &Term) -> Option<String> {
        let pos = number.origin().written_at().filter(|_| number.is_number())?;
        let file = self.options.sources?.file_of(pos)?;
        let typed = file.text().get(file.span(pos)).filter(|typed| typed.len() <= LONGEST_ATOM)?;
        // A string's characters and the parts of a computed constant have a place but no token.
        let is_its_token =
            (self.speller.notation.read_atom)(typed, Origin::FRESH).is_ok_and(|read| read == *number);
        (is_its_token && inert(typed) == typed).then(|| typed.to_owned())
    }

    fn leaf(&mut self, class: Class, spell: impl FnOnce(&Speller<'_>, &mut String)) -> Kind {
        let text = &mut self.tree.text;
        let start = text.len();
        spell(&self.speller, text);
        if let Cow::Owned(harmless) = inert(&text[start..]) {
            text.replace_range(start.., &harmless);
        }
        if text.len() - start > self.speller.limit
            && let Some((end, _)) = text[start..].char_indices().nth(self.speller.limit)
        {
            text.replace_range(start + end.., "…");
        }
        Kind::Leaf(class, start..text.len())
    }
}

impl<'a> Context<'a> {
    fn of_part(&self, slot: &Slot<'_>, toward_focus: Option<usize>) -> Context<'a> {
        Context {
            role: Role::Code,
            class: Class::Symbol,
            is_quoted: self.is_quoted,
            allowance: slot.allowance,
            level: self.level.filter(|_| toward_focus == Some(slot.index)).map(|level| level + 1),
            folded: self.folded.iter().filter_map(|path| path.strip_prefix(&[slot.index])).collect(),
        }
    }
}
