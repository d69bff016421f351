//! Code on several lines, as a Lisp programmer would write it.
//!
//! `tree` decides what is drawn and how it is spelt, `measure` how wide each part wants to be, and
//! `arrange` where the lines break. Each takes time in proportion to what is drawn.

mod arrange;
mod budget;
mod measure;
#[cfg(test)]
mod tests;
mod tree;

use std::ops::{Range, RangeInclusive};

use unicode_width::UnicodeWidthStr;

use super::Notation;
use crate::term::{Origin, Sources, Term};
use arrange::{Page, arrange};
use tree::Tree;

/// A path is the index of a part at each level, as `Term::part` counts them.
#[derive(Clone, Copy)]
pub(crate) struct LayoutOptions<'a> {
    pub(crate) width: usize,
    /// The part that is drawn whatever the budget.
    pub(crate) focus: &'a [usize],
    /// Keeps the focus's lines free of all but the openings of the forms around it, such as `(if `,
    /// and their closing brackets.
    pub(crate) isolates_focus: bool,
    /// Drawn as `(head …)`, even around the focus.
    pub(crate) folded: &'a [Vec<usize>],
    /// About how many nodes are drawn. Those farthest from the focus give way to `…`.
    pub(crate) budget: usize,
    /// The most forms around the focus that are drawn, if there is a budget.
    pub(crate) levels: usize,
    /// Lets numbers appear as they were typed.
    pub(crate) sources: Option<&'a Sources>,
}

impl LayoutOptions<'_> {
    /// Draws everything.
    pub(crate) fn new(width: usize) -> Self {
        LayoutOptions {
            width,
            focus: &[],
            isolates_focus: false,
            folded: &[],
            budget: usize::MAX,
            levels: usize::MAX,
            sources: None,
        }
    }
}

/// What a piece is coloured as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Keyword,
    /// The operator of a call.
    Head,
    Symbol,
    /// Also booleans and characters.
    Number,
    String,
    /// Brackets, dots, and the spaces between items.
    Punctuation,
    Quote,
    Elision,
}

impl Class {
    pub(super) fn of_atom(atom: &Term) -> Class {
        match atom {
            Term::Nil(..) => Class::Punctuation,
            Term::Text(..) | Term::Bits(..) => Class::String,
            Term::Bool(..) | Term::Char(..) => Class::Number,
            _ if atom.is_number() => Class::Number,
            _ => Class::Symbol,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    pub(crate) const ROOT: NodeId = NodeId(0);

    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// It holds no control characters.
    pub(crate) text: String,
    pub(crate) class: Class,
    pub(crate) origin: Origin,
    /// The innermost node that it is part of.
    pub(crate) node: NodeId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub(crate) indent: usize,
    pub(crate) pieces: Vec<Piece>,
}

impl Line {
    pub(crate) fn text(&self) -> String {
        self.pieces.iter().fold(" ".repeat(self.indent), |text, piece| text + &piece.text)
    }
}

/// A part of the term that is drawn. A `…` is the node of the first part that it stands for.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) term: Term,
    pub(crate) parent: Option<NodeId>,
    /// Which part of its parent it is.
    pub(crate) index: usize,
    pub(crate) lines: RangeInclusive<usize>,
    children: Range<u32>,
    /// The places in reading order of this node and all inside it.
    order: Range<u32>,
}

impl Node {
    pub(crate) fn children(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        self.children.clone().map(NodeId)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) lines: Vec<Line>,
    /// The focus, or the nearest node around it that is drawn.
    pub(crate) focus: NodeId,
    nodes: Vec<Node>,
    /// The path to the root node. It is empty unless the outer levels of a deep term are left out.
    root_path: Vec<usize>,
}

/// The whole term, which reads back.
pub(crate) fn pretty(term: &Term, notation: &Notation, width: usize) -> String {
    let mut text = String::new();
    pretty_onto(term, notation, width, &mut text);
    text
}

pub(crate) fn pretty_onto(term: &Term, notation: &Notation, width: usize, out: &mut String) {
    arrange(&Tree::of(term, notation, &LayoutOptions::new(width)), width, 0, 0, out);
}

/// The term as pieces that know their nodes, for a view to colour and mark.
pub(crate) fn layout(term: &Term, notation: &Notation, options: &LayoutOptions<'_>) -> Layout {
    layout_between(term, notation, options, 0, 0)
}

/// Starts at `column`, and leaves `trail` columns free after the end.
fn layout_between(
    term: &Term,
    notation: &Notation,
    options: &LayoutOptions<'_>,
    column: usize,
    trail: usize,
) -> Layout {
    let tree = Tree::of(term, notation, options);
    let nodes = tree.parts.iter().zip(0..).map(|(part, id)| Node {
        term: part.term.clone(),
        parent: (id > 0).then_some(NodeId(part.parent)),
        index: part.index as usize,
        lines: 0..=0,
        children: part.children.clone(),
        order: 0..0,
    });
    let layout = Layout {
        lines: vec![Line { indent: column, pieces: Vec::new() }],
        focus: NodeId(tree.focus),
        nodes: nodes.collect(),
        root_path: options.focus[..tree.levels_left_out].to_vec(),
    };
    let mut page = Pieces { layout, entered: 0 };
    if tree.levels_left_out > 0 {
        let levels = if tree.levels_left_out == 1 { "level" } else { "levels" };
        page.put(&format!("… {} {levels} in", tree.levels_left_out), Class::Elision, NodeId::ROOT);
        page.new_line(column);
    }
    arrange(&tree, options.width, column, trail, &mut page);
    page.layout
}

impl Layout {
    /// `id` must be of this layout.
    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// How many forms around the root node are not drawn.
    pub(crate) fn levels_left_out(&self) -> usize {
        self.root_path.len()
    }

    /// Whether `inner` is `outer` or a part of it at any depth.
    pub(crate) fn contains(&self, outer: NodeId, inner: NodeId) -> bool {
        self.node(outer).order.contains(&self.node(inner).order.start)
    }

    pub(crate) fn path_of(&self, id: NodeId) -> Vec<usize> {
        let ancestry = std::iter::successors(Some(self.node(id)), |node| Some(self.node(node.parent?)));
        let upwards: Vec<usize> =
            ancestry.filter(|node| node.parent.is_some()).map(|node| node.index).collect();
        self.root_path.iter().copied().chain(upwards.into_iter().rev()).collect()
    }

    /// The node at a path, or the nearest one around it that is drawn.
    pub(crate) fn node_at(&self, path: &[usize]) -> NodeId {
        let mut found = NodeId::ROOT;
        for index in path.strip_prefix(self.root_path.as_slice()).unwrap_or_default() {
            match self.node(found).children().find(|child| self.node(*child).index == *index) {
                Some(child) => found = child,
                None => break,
            }
        }
        found
    }

    /// The focus's lines as they would be with `other` in its place, to show above or below them.
    /// The pieces of `other` belong to the focus's node.
    pub(crate) fn lines_with_focus_as(
        &self,
        other: &Term,
        notation: &Notation,
        options: &LayoutOptions<'_>,
    ) -> Vec<Line> {
        let lines = &self.node(self.focus).lines;
        let (first, last) = (&self.lines[*lines.start()], &self.lines[*lines.end()]);
        let is_outside = |piece: &&Piece| !self.contains(self.focus, piece.node);
        let before = &first.pieces[..first.pieces.iter().take_while(is_outside).count()];
        let after =
            &last.pieces[last.pieces.len() - last.pieces.iter().rev().take_while(is_outside).count()..];
        let width = |pieces: &[Piece]| pieces.iter().map(|piece| piece.text.width()).sum::<usize>();

        let options = LayoutOptions { focus: &[], isolates_focus: false, folded: &[], ..*options };
        let mut lines =
            layout_between(other, notation, &options, first.indent + width(before), width(after)).lines;
        for piece in lines.iter_mut().flat_map(|line| &mut line.pieces) {
            piece.node = self.focus;
        }
        if let Some(line) = lines.first_mut() {
            line.indent = first.indent;
            line.pieces.splice(..0, before.iter().cloned());
        }
        if let Some(line) = lines.last_mut() {
            line.pieces.extend_from_slice(after);
        }
        lines
    }
}

impl Page for String {
    fn put(&mut self, text: &str, _: Class, _: NodeId) {
        self.push_str(text);
    }

    fn new_line(&mut self, indent: usize) {
        self.push('\n');
        self.extend(std::iter::repeat_n(' ', indent));
    }
}

/// A layout in the making.
struct Pieces {
    layout: Layout,
    entered: u32,
}

impl Page for Pieces {
    fn put(&mut self, text: &str, class: Class, node: NodeId) {
        let origin = self.layout.node(node).term.origin();
        if let Some(line) = self.layout.lines.last_mut() {
            line.pieces.push(Piece { text: text.to_owned(), class, origin, node });
        }
    }

    fn new_line(&mut self, indent: usize) {
        self.layout.lines.push(Line { indent, pieces: Vec::new() });
    }

    fn enter(&mut self, id: NodeId) {
        let (node, line) = (&mut self.layout.nodes[id.index()], self.layout.lines.len() - 1);
        node.lines = line..=line;
        node.order.start = self.entered;
        self.entered += 1;
    }

    fn leave(&mut self, id: NodeId) {
        let (node, line) = (&mut self.layout.nodes[id.index()], self.layout.lines.len() - 1);
        node.lines = *node.lines.start()..=line;
        node.order.end = self.entered;
    }
}
