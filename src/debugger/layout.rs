//! Code as lines of classified spans, with the tree of forms that they spell.

use std::ops::{Range, RangeInclusive};

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::{Form, Language, Source, StepKey, verbatim};
use crate::syntax::{self, NodeId, Notation};
use crate::term::{Sources, Term};
use crate::timeline::part_at;

/// The longest form that is drawn as it is typed.
const VERBATIM_BYTES: usize = 12_000;

/// A width that no line reaches.
const UNBROKEN: usize = usize::MAX / 4;

/// What a span is coloured as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Keyword,
    /// The operator of a call.
    Head,
    Symbol,
    Number,
    String,
    Punctuation,
    Quote,
    /// A `…` that stands for code left out.
    Elision,
    Comment,
    Space,
}

fn class_of(class: Option<syntax::Class>) -> Class {
    class.map_or(Class::Comment, |class| match class {
        syntax::Class::Keyword => Class::Keyword,
        syntax::Class::Head => Class::Head,
        syntax::Class::Symbol => Class::Symbol,
        syntax::Class::Number => Class::Number,
        syntax::Class::String => Class::String,
        syntax::Class::Punctuation => Class::Punctuation,
        syntax::Class::Quote => Class::Quote,
        syntax::Class::Elision => Class::Elision,
    })
}

/// A form that is drawn in one layout.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Node(NodeId);

impl Node {
    pub(crate) const ROOT: Node = Node(NodeId::ROOT);
}

pub(crate) struct Span {
    pub(crate) text: String,
    pub(crate) class: Class,
    /// The step that generated it.
    pub(crate) maker: Option<StepKey>,
    /// The innermost node that it is part of.
    pub(crate) node: Node,
}

#[derive(Default)]
pub(crate) struct Line {
    pub(crate) indent: usize,
    /// In screen columns, with the indentation.
    pub(crate) width: usize,
    pub(crate) spans: Vec<Span>,
}

impl Line {
    fn of(line: syntax::Line) -> Line {
        let width = line.text().width();
        let spans = line.pieces.into_iter().map(|it| Span {
            class: class_of(Some(it.class)),
            maker: it.origin.step().map(StepKey),
            node: Node(it.node),
            text: it.text,
        });
        Line { indent: line.indent, width, spans: spans.collect() }
    }

    fn highlighted(text: &str, notation: &Notation) -> Line {
        let (mut spans, mut end) = (Vec::new(), 0);
        for (bytes, class) in syntax::highlight(text, 0, notation) {
            let gap = std::mem::replace(&mut end, bytes.end)..bytes.start;
            spans.extend([(gap, Class::Space), (bytes, class_of(class))].map(|(bytes, class)| Span {
                text: text.get(bytes).unwrap_or_default().into(),
                class,
                maker: None,
                node: Node::ROOT,
            }));
        }
        Line { indent: 0, width: text.width(), spans }
    }

    /// The span that covers a screen column.
    pub(crate) fn span_at(&self, column: usize) -> Option<&Span> {
        let mut end = self.indent;
        let covers = |span: &&Span| {
            end += span.text.width();
            column < end
        };
        self.spans.iter().find(covers).filter(|_| column >= self.indent)
    }
}

impl Language {
    /// The bytes and class of each token from `start`, which must be between tokens.
    pub(crate) fn highlight(self, text: &str, start: usize) -> impl Iterator<Item = (Range<usize>, Class)> {
        syntax::highlight(text, start, self.0.notation()).map(|(bytes, class)| (bytes, class_of(class)))
    }

    /// Code that is on one line already.
    pub(crate) fn line(self, text: &str) -> Line {
        Line::highlighted(text, self.0.notation())
    }
}

impl Form {
    /// On one line, with its deepest parts left out if it is wider than `width`.
    pub(crate) fn line(&self, width: usize) -> Line {
        Line::highlighted(&self.text_within(width), self.notation)
    }

    /// About `budget` nodes of it, those nearest to the path `focus`.
    pub(crate) fn layout(&self, width: usize, budget: usize, focus: &[usize]) -> Layout {
        let options = syntax::LayoutOptions { budget, focus, ..syntax::LayoutOptions::new(width) };
        Layout::of(syntax::layout(&self.term, self.notation, &options), Vec::new(), self.notation)
    }
}

/// How to lay a form out in a pane. A path is the index of a part at each level.
pub(crate) struct LayoutOptions<'a> {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) focus: &'a [usize],
    /// Keeps the focus's lines to itself.
    pub(crate) isolates_focus: bool,
    /// What the focus has replaced.
    pub(crate) replaced: Option<&'a Form>,
    pub(crate) folded: &'a [Vec<usize>],
    /// About how many nodes are drawn.
    pub(crate) budget: usize,
    /// Draws the outer forms even if they squeeze the focus against the margin.
    pub(crate) keeps_outer_forms: bool,
    /// Keeps the lines of a written form even if they are too long.
    pub(crate) may_overflow: bool,
}

pub(crate) struct Layout {
    pub(crate) lines: Vec<Line>,
    /// The focus's lines as they were before it replaced a call.
    pub(crate) replaced: Vec<Line>,
    /// The focus, or the nearest node around it that is drawn.
    pub(crate) focus: Node,
    /// The lines of each node, if they are those of the source and not the tree's.
    typed: Option<FxHashMap<Node, RangeInclusive<usize>>>,
    tree: syntax::Layout,
    notation: &'static Notation,
}

impl Layout {
    fn of(mut tree: syntax::Layout, replaced: Vec<syntax::Line>, notation: &'static Notation) -> Layout {
        let [lines, replaced] =
            [std::mem::take(&mut tree.lines), replaced].map(|it| it.into_iter().map(Line::of).collect());
        Layout { lines, replaced, focus: Node(tree.focus), typed: None, tree, notation }
    }

    pub(super) fn new(form: &Form, wanted: &LayoutOptions<'_>, sources: &Sources) -> Layout {
        let LayoutOptions { width, height, focus, isolates_focus, folded, budget, .. } = *wanted;
        let mut options = syntax::LayoutOptions {
            width,
            levels: usize::MAX,
            focus,
            isolates_focus,
            folded,
            budget,
            sources: Some(sources),
        };
        let tree = loop {
            let drawn = syntax::layout(&form.term, form.notation, &options);
            let indent = drawn.lines[*drawn.node(drawn.focus).lines.start()].indent;
            // The outer forms are out of sight then anyway, and only squeeze the focus against the margin.
            let is_squeezed = drawn.lines.len() > height && indent * 2 >= width;
            let levels = (focus.len() - drawn.levels_left_out()).min(options.levels);
            if !is_squeezed || wanted.keeps_outer_forms || levels <= 2 {
                break drawn;
            }
            options.levels = (levels * 2 / 3).min(width / 8).max(2);
        };
        let replaced =
            wanted.replaced.map(|call| abridged(&tree, &call.term, form.notation, options, height));
        Layout::of(tree, replaced.unwrap_or_default(), form.notation)
    }

    /// A form in the lines and with the comments that `written` has in `file`. One part of it may have been
    /// expanded since. `None` if it differs more than that, or is too large, or does not fit.
    pub(super) fn verbatim(
        form: &Form,
        written: &Term,
        wanted: &LayoutOptions<'_>,
        file: &Source,
        language: Option<Language>,
    ) -> Option<Layout> {
        let bytes =
            |term: &Term| term.origin().pos().filter(|it| file.0.contains(*it)).map(|it| file.0.span(it));
        if bytes(written)?.len() > VERBATIM_BYTES || form.size() as usize > VERBATIM_BYTES / 4 {
            return None;
        }
        let (expanded, mut layout) =
            (verbatim::changed_part(written, &form.term)?, form.layout(UNBROKEN, usize::MAX, wanted.focus));
        let patch = Some(layout.node_at(&expanded)).filter(|_| !expanded.is_empty());
        let placed = |node: Node| match patch.filter(|patch| layout.contains(*patch, node)) {
            Some(patch) if patch == node => Some((node, bytes(part_at(written, &expanded)?)?)),
            Some(_) => None,
            None => Some((node, bytes(&layout.tree.node(node.0).term)?)),
        };
        let mut lines = verbatim::lines(
            file,
            language,
            &layout.nodes().into_iter().filter_map(placed).collect::<Vec<_>>(),
        );
        if let Some(patch) = patch {
            verbatim::splice(&mut lines, patch, wanted.width, |width| {
                let mut inner = layout.form(patch).layout(width, usize::MAX, &[]);
                let mut lines = std::mem::take(&mut inner.lines);
                for span in lines.iter_mut().flat_map(|line| &mut line.spans) {
                    span.node = layout.node_at(&[&expanded[..], &inner.path_of(span.node)].concat());
                }
                lines
            });
        }
        let mut typed: FxHashMap<Node, RangeInclusive<usize>> = FxHashMap::default();
        for (index, span) in
            lines.iter().enumerate().flat_map(|(index, line)| line.spans.iter().map(move |it| (index, it)))
        {
            for node in std::iter::successors(Some(span.node), |node| layout.parent(*node)) {
                typed.entry(node).and_modify(|it| *it = *it.start()..=index).or_insert(index..=index);
            }
        }
        let fits =
            wanted.may_overflow || language.is_none() || verbatim::width_of_code(&lines) <= wanted.width;
        (layout.lines, layout.typed) = (lines, Some(typed));
        fits.then_some(layout)
    }

    /// Every node that is drawn, in reading order.
    pub(crate) fn nodes(&self) -> Vec<Node> {
        let (mut order, mut waiting) = (Vec::new(), vec![NodeId::ROOT]);
        while let Some(node) = waiting.pop() {
            order.push(Node(node));
            waiting.extend(self.tree.node(node).children().rev());
        }
        order
    }

    pub(crate) fn form(&self, node: Node) -> Form {
        Form { term: self.tree.node(node.0).term.clone(), notation: self.notation }
    }

    pub(crate) fn parent(&self, node: Node) -> Option<Node> {
        self.tree.node(node.0).parent.map(Node)
    }

    pub(crate) fn lines_of(&self, node: Node) -> RangeInclusive<usize> {
        match &self.typed {
            Some(typed) => typed.get(&node).cloned().unwrap_or(0..=0),
            None => self.tree.node(node.0).lines.clone(),
        }
    }

    /// Whether `inner` is `outer` or a part of it at any depth.
    pub(crate) fn contains(&self, outer: Node, inner: Node) -> bool {
        self.tree.contains(outer.0, inner.0)
    }

    pub(crate) fn path_of(&self, node: Node) -> Vec<usize> {
        self.tree.path_of(node.0)
    }

    /// The node at a path, or the nearest one around it that is drawn.
    pub(crate) fn node_at(&self, path: &[usize]) -> Node {
        Node(self.tree.node_at(path))
    }

    /// How wide its code is, if it is drawn as it is typed.
    pub(crate) fn typed_width(&self) -> Option<usize> {
        self.typed.as_ref().map(|_| verbatim::width_of_code(&self.lines))
    }

    pub(crate) fn lacks_outer_forms(&self) -> bool {
        self.tree.levels_left_out() > 0
    }

    pub(crate) fn has_parts(&self, node: Node) -> bool {
        self.tree.node(node.0).children().next().is_some()
    }

    pub(crate) fn is_operator(&self, node: Node) -> bool {
        self.tree.node(node.0).index == 0 && !self.tree.node(node.0).term.is_pair()
    }

    /// Whether it is an atom under a mark, such as `'x`, which reads as one word.
    pub(crate) fn is_marked_atom(&self, node: Node) -> bool {
        let node = self.tree.node(node.0);
        node.children().count() == 1 && node.term.exactly::<2>().is_some_and(|[_, datum]| datum.size() == 1)
    }

    fn first_line(&self, node: Node) -> &[Span] {
        self.lines.get(*self.lines_of(node).start()).map_or(&[], |line| &line.spans)
    }

    pub(crate) fn begins_a_line(&self, node: Node) -> bool {
        self.first_line(node).first().is_some_and(|span| span.node == node)
    }

    /// Whether the node is drawn as a `…`, or folded.
    pub(crate) fn is_elided(&self, node: Node) -> bool {
        self.first_line(node).iter().any(|span| span.node == node && span.class == Class::Elision)
    }
}

/// The replaced call, in few enough lines to leave most of the pane to its result.
fn abridged(
    tree: &syntax::Layout,
    call: &Term,
    notation: &Notation,
    mut options: syntax::LayoutOptions<'_>,
    height: usize,
) -> Vec<syntax::Line> {
    let result = tree.node(tree.focus).lines.clone().count();
    let most = height.saturating_sub(result + 1).max(height / 3).max(1);
    loop {
        let lines = tree.lines_with_focus_as(call, notation, &options);
        options.budget = options.budget.min(call.size() as usize) * 2 / 3;
        if lines.len() <= most || options.budget < 8 {
            return lines;
        }
    }
}
