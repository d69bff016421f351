//! Chooses the line breaks, from the outside in and without going back.

use unicode_width::UnicodeWidthStr;

use super::measure::Widths;
use super::tree::{Isolation, Kind, Part, Tree};
use super::{Class, NodeId};
use crate::syntax::{Form, Indent, Operator};

/// More closing brackets than this are left to run over the margin.
const MAX_TRAIL: usize = 12;

/// An item moves from beside the operator to below it only if that gains more columns than this.
const SMALL_GAIN: usize = 2;

/// A gain from which it is worth moving items below the operator just to keep each on one line.
const LARGE_GAIN: usize = 6;

/// What the arranged text is written to.
pub(super) trait Page {
    fn put(&mut self, text: &str, class: Class, node: NodeId);
    fn new_line(&mut self, indent: usize);
    fn enter(&mut self, _node: NodeId) {}
    fn leave(&mut self, _node: NodeId) {}
}

/// A part whose children are being written.
struct Open {
    id: u32,
    next_child: u32,
    /// The columns of closing brackets that follow it.
    trail: usize,
    is_flat: bool,
    /// The column of its first item.
    inner: usize,
    /// The column of an item that starts a line.
    indent: usize,
    /// Whether the second item is beside the first, and the rest under it.
    hangs: bool,
    /// The line on which the latest child began.
    child_line: usize,
}

struct Arranger<'t, P> {
    tree: &'t Tree<'t>,
    page: &'t mut P,
    width: usize,
    line: usize,
    column: usize,
}

pub(super) fn arrange(tree: &Tree<'_>, width: usize, column: usize, trail: usize, page: &mut impl Page) {
    let mut arranger = Arranger { tree, page, width, line: 0, column };
    let mut stack = vec![arranger.begin(0, trail, false)];
    while let Some(open) = stack.last_mut() {
        let (part, id) = (tree.part(open.id), open.next_child);
        if id == part.children.end {
            arranger.end(open.id);
            stack.pop();
            continue;
        }
        let trail = trail_of(part, id, open.trail);
        if let (Kind::Container(_, form), true) = (&part.kind, id > part.children.start) {
            match arranger.break_before(id, trail, open, form) {
                Some(indent) => arranger.new_line(indent),
                None => arranger.put(" ", Class::Punctuation, open.id),
            }
        }
        (open.next_child, open.child_line) = (id + 1, arranger.line);
        let child = arranger.begin(id, trail, open.is_flat);
        stack.push(child);
    }
}

/// The columns of closing brackets after a child.
fn trail_of(parent: &Part<'_>, child: u32, parent_trail: usize) -> usize {
    match parent.kind {
        Kind::Container(..) if child + 1 < parent.children.end => 0,
        Kind::Container(bracket, _) => (parent_trail + bracket.close.len()).min(MAX_TRAIL),
        _ => parent_trail,
    }
}

impl<P: Page> Arranger<'_, P> {
    fn put(&mut self, text: &str, class: Class, id: u32) {
        self.column += text.width();
        self.page.put(text, class, NodeId(id));
    }

    /// Indentation is capped, so that the output of a deep term grows with its size and no faster.
    fn new_line(&mut self, indent: usize) {
        self.line += 1;
        self.column = indent.min(self.width - self.width / 4);
        self.page.new_line(self.column);
    }

    /// Writes a part up to its first child.
    fn begin(&mut self, id: u32, trail: usize, is_flat: bool) -> Open {
        let part = self.tree.part(id);
        let is_flat = is_flat || self.fits(self.column, part.widths.flat() + trail);
        if let Some(mark) = part.after_dot {
            self.put(". ", Class::Punctuation, part.parent);
            if !mark.is_empty() {
                self.put(mark, Class::Quote, part.parent);
            }
        }
        self.page.enter(NodeId(id));
        match &part.kind {
            Kind::Leaf(Class::String, spelling) if !is_flat => {
                self.put_long_string(self.tree.text(spelling), id)
            }
            Kind::Leaf(class, spelling) => self.put(self.tree.text(spelling), *class, id),
            Kind::Prefixed(mark) => self.put(mark, Class::Quote, id),
            Kind::Container(bracket, _) => self.put(bracket.open, Class::Punctuation, id),
        }
        let inner = self.column;
        let (mut indent, mut hangs) = (inner, false);
        if let (Kind::Container(_, form), false) = (&part.kind, is_flat) {
            indent += usize::from(form.operator != Operator::None);
            if form.indent == Indent::UnderSecond
                && let Some(column) = self.hanging_column(part, form, indent, trail)
            {
                (indent, hangs) = (column, true);
            }
        }
        Open {
            id,
            next_child: part.children.start,
            trail,
            is_flat,
            inner,
            indent,
            hangs,
            child_line: self.line,
        }
    }

    fn end(&mut self, id: u32) {
        if let Kind::Container(bracket, _) = self.tree.part(id).kind {
            self.put(bracket.close, Class::Punctuation, id);
        }
        self.page.leave(NodeId(id));
    }

    /// A string that is too long gets real newlines for its escaped ones, as documentation is typed.
    fn put_long_string(&mut self, spelling: &str, id: u32) {
        let (mut start, mut is_escaped) = (0, false);
        for (at, character) in spelling.char_indices() {
            if is_escaped && character == 'n' && at + "n\"".len() < spelling.len() {
                self.put(&spelling[start..at - 1], Class::String, id);
                self.new_line(0);
                start = at + 1;
            }
            is_escaped = character == '\\' && !is_escaped;
        }
        self.put(&spelling[start..], Class::String, id);
    }

    fn fits(&self, column: usize, width: usize) -> bool {
        column + width <= self.width
    }

    /// The column beside the first item, if the others are better there than at `below`.
    fn hanging_column(&self, list: &Part<'_>, form: &Form, below: usize, trail: usize) -> Option<usize> {
        let beside = self.column + self.tree.children(list).first()?.widths.flat() + 1;
        let items = (list.children.start + 1..list.children.end).map(|id| {
            let item = self.tree.part(id);
            let key =
                if form.is_value(item.index as usize) { self.tree.part(id - 1).widths.flat() + 1 } else { 0 };
            (item.widths, key, trail_of(list, id, trail))
        });
        (beside < self.width && self.is_better_at(beside, below, items)).then_some(beside)
    }

    /// Each item comes with the columns before it and after it.
    fn is_better_at(
        &self,
        beside: usize,
        below: usize,
        items: impl Iterator<Item = (Widths, usize, usize)>,
    ) -> bool {
        let (mut flat, mut comfortable) = (0, 0);
        for (widths, lead, trail) in items {
            flat = flat.max(lead + widths.flat() + trail);
            comfortable = comfortable.max(lead + widths.comfortable(trail));
        }
        let gain = beside.saturating_sub(below);
        let is_flat_only_below = gain >= LARGE_GAIN && self.fits(below, flat) && !self.fits(beside, flat);
        gain <= SMALL_GAIN || self.fits(beside, comfortable) && !is_flat_only_below
    }

    /// The indentation of a child that starts a line, or nothing if it follows on the same one.
    fn break_before(&self, id: u32, trail: usize, open: &Open, form: &Form) -> Option<usize> {
        if open.is_flat {
            return None;
        }
        let (previous, item) = (self.tree.part(id - 1), self.tree.part(id));
        let index = item.index as usize;
        let may_follow = self.line == open.child_line && previous.isolation == Isolation::Unrelated;
        let beside_or = |below: usize| {
            let alone = std::iter::once((item.widths, 0, trail));
            (!may_follow || !self.is_better_at(self.column + 1, below, alone)).then_some(below)
        };
        let is_second = id == self.tree.part(open.id).children.start + 1;
        match form.indent {
            Indent::UnderSecond if is_second => (!open.hangs || !may_follow).then_some(open.indent),
            Indent::Body(header) if index < header => beside_or(open.inner + 3),
            _ if form.is_value(index) => beside_or(open.indent + 2),
            _ => {
                let is_key = form.pairs_from.is_some_and(|from| index >= from);
                let is_filled =
                    form.fills && !is_key && previous.widths.is_short_atom() && item.widths.is_short_atom();
                let follows = may_follow
                    && (is_filled || item.clings)
                    && item.isolation == Isolation::Unrelated
                    && self.fits(self.column + 1, item.widths.flat() + trail);
                (!follows).then_some(open.indent)
            }
        }
    }
}
