//! How much room each part wants, worked out from the leaves up.

use unicode_width::UnicodeWidthStr;

use super::tree::{Isolation, Kind, Part, Tree};
use crate::syntax::{Bracket, Form, Indent};

/// The width of a part that is never on one line.
const NEVER: u32 = u32::MAX / 4;

/// Breaking a form narrower than this looks cramped.
const SHORT_FORM: u32 = 28;

/// After a first item wider than this, it looks as good to put the next one below it as beside it.
const SHORT_HEAD: u32 = 10;

/// The widest atom that shares its line with others in a list that is broken.
const SHORT_ATOM: u32 = 24;

#[derive(Clone, Copy, Default)]
pub(super) struct Widths {
    /// On one line.
    flat: u32,
    /// The widest line, when it is broken as far as still looks good.
    widest: u32,
    /// The last line then, which closing brackets follow.
    last: u32,
    is_atom: bool,
}

impl Widths {
    fn of_line(width: u32) -> Widths {
        Widths { flat: width, widest: width, last: width, is_atom: true }
    }

    fn after(self, lead: usize) -> Widths {
        let add = |width: u32| (width + lead as u32).min(NEVER);
        Widths { flat: add(self.flat), widest: add(self.widest), last: add(self.last), ..self }
    }

    pub(super) fn flat(self) -> usize {
        self.flat as usize
    }

    /// The room in which it looks good, with `trail` columns of brackets after it.
    pub(super) fn comfortable(self, trail: usize) -> usize {
        (self.widest as usize).max(self.last as usize + trail)
    }

    pub(super) fn is_short_atom(self) -> bool {
        self.is_atom && self.flat <= SHORT_ATOM
    }
}

pub(super) fn measure(tree: &mut Tree<'_>) {
    for id in (0..tree.parts.len()).rev() {
        let part = &tree.parts[id];
        let children = tree.children(part);
        let mut widths = match &part.kind {
            Kind::Leaf(_, spelling) => {
                Widths::of_line(tree.text(spelling).width().min(NEVER as usize) as u32)
            }
            Kind::Prefixed(mark) => {
                children.first().map(|operand| operand.widths).unwrap_or_default().after(mark.len())
            }
            Kind::Container(bracket, form) => container(bracket, form, children),
        };
        if part.isolation == Isolation::Around {
            widths.flat = NEVER;
        }
        tree.parts[id].widths = widths.after(part.after_dot.map_or(0, |mark| ". ".len() + mark.len()));
    }
}

fn container(bracket: &Bracket, form: &Form, items: &[Part<'_>]) -> Widths {
    let (open, close) = (bracket.open.len() as u32, bracket.close.len() as u32);
    let spaces = items.len().saturating_sub(1) as u32;
    let flat = items.iter().fold(open + spaces + close, |sum, item| (sum + item.widths.flat).min(NEVER));
    let is_flat = flat as usize <= form.max_flat_width
        && items.iter().filter(|item| !item.clings).count() <= form.max_flat_items;
    if is_flat && flat <= SHORT_FORM {
        return Widths { is_atom: items.is_empty(), ..Widths::of_line(flat) };
    }

    let beside_or_below =
        |item: &Part<'_>| if item.widths.flat <= SHORT_HEAD { item.widths.flat + 1 } else { 1 };
    let head = items.first().map_or(0, beside_or_below);
    let (mut widest, mut last) = (flat.min(SHORT_FORM), 0);
    let mut previous = None;
    for item in items {
        let index = item.index as usize;
        let indent = match form.indent {
            _ if index == 0 => 0,
            Indent::UnderFirst => 0,
            Indent::Body(header) if index >= header => 1,
            Indent::Body(_) | Indent::UnderSecond => head,
        };
        let key = previous.replace(item).filter(|_| form.is_value(index)).map_or(0, beside_or_below);
        widest = widest.max(open + indent + key + item.widths.widest);
        last = open + indent + key + item.widths.last + close;
    }
    let flat = if is_flat { flat } else { NEVER };
    Widths { flat, widest: widest.max(last).min(flat), last: last.min(flat), is_atom: false }
}
