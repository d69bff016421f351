//! Breaks the lines of a measured term where Erlang's `~p` breaks them.

use super::outline::Shape;
use super::page::Page;
use crate::machine::Outcome;
use crate::term::release;

/// A term with the length of its text on one line.
pub(super) struct Node {
    pub(super) length: usize,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    /// Text that is never broken. Only such items share a line in a broken container.
    Word(String),
    /// A bitstring as numerals, which may be broken after any comma.
    Bytes(String),
    /// A key and a value, neither of which is an entry.
    Entry(Box<[Node; 2]>),
    Container(Container),
}

pub(super) struct Container {
    pub(super) shape: Shape,
    /// Whether this is a tuple that starts with an atom, under whose end the rest lines up.
    pub(super) tagged: bool,
    pub(super) items: Vec<Node>,
    pub(super) tail: Option<Box<Node>>,
    /// Whether the depth cut it short.
    pub(super) dots: bool,
}

impl Drop for Container {
    fn drop(&mut self) {
        release((std::mem::take(&mut self.items), self.tail.take()));
    }
}

impl Container {
    pub(super) fn into_node(self) -> Node {
        let (open, close) = self.shape.erlang_brackets();
        if self.items.is_empty() && (!self.dots || self.shape != Shape::List) {
            return Node::word([open, if self.dots { "..." } else { "" }, close].concat());
        }
        // Each part is followed by a separator or the closing bracket.
        let parts = self.items.iter().chain(self.tail.as_deref()).map(|part| part.length);
        let parts_length: usize =
            parts.chain(self.dots.then_some("...".len())).map(|length| length + 1).sum();
        Node { length: open.len() + parts_length, kind: Kind::Container(self) }
    }

    /// Adds the container on one line.
    fn write<'a>(&'a self, page: &mut Sheet<'a>) -> Outcome<()> {
        let (open, close) = self.shape.erlang_brackets();
        page.text(open)?;
        for (index, item) in self.items.iter().enumerate() {
            page.text(if index > 0 { "," } else { "" })?;
            item.write(page)?;
        }
        if let Some(tail) = &self.tail {
            page.text("|")?;
            tail.write(page)?;
        }
        page.text(self.dots_text())?;
        page.text(close)
    }

    fn dots_text(&self) -> &'static str {
        match self.shape {
            _ if !self.dots => "",
            _ if self.items.is_empty() => "...",
            Shape::List => "|...",
            Shape::Tuple | Shape::Map => ",...",
        }
    }
}

impl Node {
    pub(super) fn word(text: String) -> Node {
        Node { length: text.chars().count(), kind: Kind::Word(text) }
    }

    pub(super) fn entry(sides: [Node; 2]) -> Node {
        Node { length: sides[0].length + " => ".len() + sides[1].length, kind: Kind::Entry(Box::new(sides)) }
    }

    fn is_atomic(&self) -> bool {
        match &self.kind {
            Kind::Word(_) => true,
            Kind::Entry(sides) => sides.iter().all(|side| matches!(side.kind, Kind::Word(_))),
            Kind::Bytes(_) | Kind::Container(_) => false,
        }
    }

    /// A node whose layout the page refuses comes on one line.
    pub(super) fn lay_out(&self, column: usize, width: usize) -> Outcome<String> {
        let attempt = |step| {
            let mut layout = Layout { width, step, cramped: false };
            let text =
                Page::write(Step::At(self, column, 0), usize::MAX, |page, step| layout.take(page, step));
            (!layout.is_given_up()).then_some(text)
        };
        let laid_out = [None, Some(4), Some(1)].into_iter().filter(|_| width > 0).find_map(attempt);
        laid_out.and_then(Result::ok).map_or_else(|| self.on_one_line(), Ok)
    }

    fn on_one_line(&self) -> Outcome<String> {
        let mut layout = Layout { width: usize::MAX, step: None, cramped: false };
        Page::write(Step::Flat(self), usize::MAX, |page, step| layout.take(page, step))
    }

    /// Adds the node on one line.
    fn write<'a>(&'a self, page: &mut Sheet<'a>) -> Outcome<()> {
        match &self.kind {
            Kind::Word(text) | Kind::Bytes(text) => page.text(text),
            Kind::Entry(sides) => {
                sides[0].write(page)?;
                page.text(" => ")?;
                sides[1].write(page)
            }
            Kind::Container(_) => page.put_off(Step::Flat(self)),
        }
    }
}

enum Step<'a> {
    Flat(&'a Node),
    /// A node at a column, and how many brackets follow it.
    At(&'a Node, usize, usize),
}

type Sheet<'a> = Page<Step<'a>>;

/// One attempt at breaking lines. In its methods, `closers` counts the brackets that follow a node.
struct Layout {
    width: usize,
    /// How far to indent a tagged tuple's items, if not to the end of its tag.
    step: Option<usize>,
    /// Set when tags push items past the middle of the line, so that a smaller step is needed.
    cramped: bool,
}

impl Layout {
    fn fits(&self, length: usize, column: usize, closers: usize) -> bool {
        column + length + closers < self.width
    }

    fn is_given_up(&self) -> bool {
        self.cramped && self.step != Some(1)
    }

    fn take<'a>(&mut self, page: &mut Sheet<'a>, step: Step<'a>) -> Outcome<()> {
        let (node, broken) = match step {
            _ if self.is_given_up() => return Ok(()),
            Step::At(node, column, closers) if !self.fits(node.length, column, closers) => {
                (node, Some((column, closers)))
            }
            Step::At(node, ..) | Step::Flat(node) => (node, None),
        };
        match (&node.kind, broken) {
            (Kind::Container(container), None) => container.write(page),
            (Kind::Word(_), _) | (_, None) => node.write(page),
            (Kind::Bytes(text), Some((column, closers))) => self.bytes(page, text, column + 2, closers),
            (Kind::Container(container), Some((column, closers))) => {
                self.container(page, container, column, closers)
            }
            (Kind::Entry(sides), Some((column, closers))) => {
                let value_column = column + self.step.unwrap_or(4);
                self.node(page, &sides[0], column, closers)?;
                page.text(" =>")?;
                page.new_line(value_column - 1)?;
                self.node(page, &sides[1], value_column, closers).map(drop)
            }
        }
    }

    /// Gives the column after the node, if another item may follow on its line.
    fn node<'a>(
        &self,
        page: &mut Sheet<'a>,
        node: &'a Node,
        column: usize,
        closers: usize,
    ) -> Outcome<Option<usize>> {
        if self.fits(node.length, column, closers) {
            node.write(page)?;
            return Ok(node.is_atomic().then_some(column + node.length));
        }
        page.put_off(Step::At(node, column, closers)).map(|()| None)
    }

    fn container<'a>(
        &mut self,
        page: &mut Sheet<'a>,
        container: &'a Container,
        column: usize,
        closers: usize,
    ) -> Outcome<()> {
        let (open, close) = container.shape.erlang_brackets();
        page.text(open)?;
        let mut items = container.items.as_slice();
        let mut margin = column + open.len();
        let mut first_on_line = true;
        let mut end = None;
        if let (true, Some((tag, rest))) = (container.tagged, items.split_first()) {
            tag.write(page)?;
            items = rest;
            end = Some(column + tag.length + 2);
            let step = self.step.filter(|step| *step < tag.length + 2);
            margin = column + step.unwrap_or(tag.length + 2);
            self.cramped |= margin + usize::from(step.is_none()) > self.width / 2;
            first_on_line = step.is_none();
            page.text(if first_on_line && !items.is_empty() { "," } else { "" })?;
        }
        for (index, item) in items.iter().enumerate() {
            let closers = if index + 1 == items.len() { closers + 1 } else { 0 };
            end = if first_on_line && index == 0 {
                self.node(page, item, margin, closers)?
            } else {
                page.text(",")?;
                self.follow(page, item, end, margin, closers)?
            };
        }
        if let Some(tail) = &container.tail {
            page.text("|")?;
            self.follow(page, tail, end, margin, closers + 1)?;
        }
        page.text(container.dots_text())?;
        page.text(close)
    }

    /// Puts a node after the separator of the item that ended at `end`, or on a new line.
    fn follow<'a>(
        &self,
        page: &mut Sheet<'a>,
        node: &'a Node,
        end: Option<usize>,
        margin: usize,
        closers: usize,
    ) -> Outcome<Option<usize>> {
        match end.filter(|end| node.is_atomic() && self.fits(node.length + 1, *end, closers.max(1))) {
            Some(end) => self.node(page, node, end + 1, closers),
            None => {
                page.new_line(margin - 1)?;
                self.node(page, node, margin, closers)
            }
        }
    }

    fn bytes(&self, page: &mut Sheet<'_>, text: &str, column: usize, closers: usize) -> Outcome<()> {
        let room = self.width.saturating_sub(column + closers).max(8);
        let mut used = 0;
        page.text("<<")?;
        for numeral in text.trim_matches(['<', '>']).split_inclusive(',') {
            used += numeral.len();
            if used > room {
                page.new_line(column - 1)?;
                used = numeral.len();
            }
            page.text(numeral)?;
        }
        page.text(">>")
    }
}
