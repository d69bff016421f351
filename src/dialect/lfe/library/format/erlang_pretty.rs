//! Erlang's `~p`: strings shown as strings, and lines broken where Erlang breaks them.

use super::super::arguments::reserve_unfolded;
use super::super::chardata::latin1;
use super::lexical::{is_printable_latin1, leaf, quote_erlang};
use super::outline::{Depth, Part, Shape, less, parts};
use super::{Style, check_nesting};
use crate::machine::{Outcome, reserve};
use crate::term::{Term, meter};

pub(super) struct Options {
    pub(super) unicode: bool,
    pub(super) strings: bool,
}

/// A term with the length of its text on one line.
struct Node {
    length: usize,
    kind: Kind,
}

enum Kind {
    /// Text that is never broken. Only such items share a line in a broken container.
    Word(String),
    /// A bitstring as numerals, which may be broken after any comma.
    Bytes(String),
    Entry(Box<[Node; 2]>),
    Container(Container),
}

struct Container {
    shape: Shape,
    /// Whether this is a tuple that starts with an atom, under whose end the rest lines up.
    tagged: bool,
    items: Vec<Node>,
    tail: Option<Box<Node>>,
    /// Whether the depth cut it short.
    dots: bool,
}

impl Options {
    /// The text of a term that starts at `column`, counted from 1. A `width` of 0 has no end.
    pub(super) fn print(&self, term: &Term, depth: Depth, column: usize, width: usize) -> Outcome<String> {
        if depth < 0 {
            reserve_unfolded(term)?;
        }
        let node = self.measure(term, depth, 0)?;
        let width = if width == 0 { usize::MAX } else { width };
        let mut text = String::new();
        for step in [None, Some(4), Some(1)] {
            let mut layout = Layout { out: String::new(), width, step, cramped: false };
            layout.node(&node, column, 0)?;
            text = layout.out;
            if !layout.cramped {
                break;
            }
        }
        Ok(text)
    }

    fn measure(&self, term: &Term, depth: Depth, level: usize) -> Outcome<Node> {
        check_nesting(level)?;
        meter::charge_bytes(size_of::<Node>());
        let Some(shape) = Shape::of(term).filter(|_| depth != 0) else {
            return self.measure_leaf(term, depth);
        };
        if let Some(text) = self.as_string(term).filter(|_| depth != 1) {
            return Ok(Node::word(quote_erlang(&text, '"', self.unicode)));
        }
        let tagged = matches!(term.as_tuple(), Some([Term::Symbol(..), _, ..]));
        let mut container = Container { shape, tagged, items: Vec::new(), tail: None, dots: false };
        let mut length = 0;
        for (part, left) in parts(term, depth) {
            let node = match part {
                Part::Item(item) | Part::Tail(item) => self.measure(item, left, level + 1)?,
                Part::Entry(key, value) => {
                    let side = |side| self.measure(side, less(depth, 1), level + 1);
                    Node::entry([side(key)?, side(value)?])
                }
                Part::Dots => Node::word("...".into()),
            };
            length += node.length + 1;
            reserve(length, 16)?;
            match part {
                Part::Tail(_) => container.tail = Some(Box::new(node)),
                Part::Dots => container.dots = true,
                _ => container.items.push(node),
            }
        }
        Ok(container.into_node(length))
    }

    fn measure_leaf(&self, term: &Term, depth: Depth) -> Outcome<Node> {
        let style = Style::Erlang { unicode: self.unicode };
        Ok(match term.as_bits() {
            _ if depth == 0 => Node::word("...".into()),
            Some(bits) if bits.bit_length() > 0 && depth != 1 => {
                match bits.as_binary().and_then(|bytes| self.binary_as_string(bytes, depth)) {
                    Some(text) => Node::word(text),
                    None => {
                        let text = leaf(term, depth, style)?;
                        Node { length: text.len(), kind: Kind::Bytes(text) }
                    }
                }
            }
            _ => Node::word(leaf(term, depth, style)?),
        })
    }

    fn as_string(&self, term: &Term) -> Option<String> {
        let text = (self.strings && term.is_pair()).then(|| term.to_string_of_codes())??;
        text.chars().all(is_printable_latin1).then_some(text)
    }

    /// Within a depth, four characters count as one item, and a printable start is enough.
    fn binary_as_string(&self, bytes: &[u8], depth: Depth) -> Option<String> {
        let items = usize::try_from(less(depth, 1)).ok();
        let most = items.map_or(usize::MAX, |items| items.saturating_mul(4));
        meter::charge(bytes.len());
        let decoded = bytes.utf8_chunks().next().filter(|chunk| {
            self.unicode && (chunk.invalid().is_empty() || chunk.valid().chars().count() >= most)
        });
        let text = decoded.as_ref().map_or_else(|| latin1(bytes), |chunk| chunk.valid().to_owned());
        let shown: String = text.chars().take(most).take_while(|c| is_printable_latin1(*c)).collect();
        let count = shown.chars().count();
        let whole = bytes.len() == if decoded.is_some() { shown.len() } else { count };
        let encoding = if decoded.is_some() && !shown.is_ascii() { "/utf8" } else { "" };
        let dots = if whole { "" } else { "..." };
        (self.strings && (whole || items.is_some_and(|items| count >= items)))
            .then(|| format!("<<{}{encoding}{dots}>>", quote_erlang(&shown, '"', true)))
    }
}

impl Container {
    /// `parts_length` counts each part with one separator.
    fn into_node(self, parts_length: usize) -> Node {
        let (open, close) = self.shape.erlang_brackets();
        if self.items.is_empty() && (!self.dots || self.shape != Shape::List) {
            return Node::word([open, if self.dots { "..." } else { "" }, close].concat());
        }
        Node { length: open.len() + parts_length, kind: Kind::Container(self) }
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
    fn word(text: String) -> Node {
        Node { length: text.chars().count(), kind: Kind::Word(text) }
    }

    fn entry(sides: [Node; 2]) -> Node {
        Node { length: sides[0].length + " => ".len() + sides[1].length, kind: Kind::Entry(Box::new(sides)) }
    }

    fn is_atomic(&self) -> bool {
        match &self.kind {
            Kind::Word(_) => true,
            Kind::Entry(sides) => sides.iter().all(Node::is_atomic),
            Kind::Bytes(_) | Kind::Container(_) => false,
        }
    }

    fn write(&self, out: &mut String) {
        match &self.kind {
            Kind::Word(text) | Kind::Bytes(text) => *out += text,
            Kind::Entry(sides) => {
                sides[0].write(out);
                *out += " => ";
                sides[1].write(out);
            }
            Kind::Container(container) => {
                let (open, close) = container.shape.erlang_brackets();
                *out += open;
                for (index, item) in container.items.iter().enumerate() {
                    out.extend((index > 0).then_some(','));
                    item.write(out);
                }
                if let Some(tail) = &container.tail {
                    out.push('|');
                    tail.write(out);
                }
                out.extend([container.dots_text(), close]);
            }
        }
    }
}

/// One attempt at breaking lines. In its methods, `closers` counts the brackets that follow a node.
struct Layout {
    out: String,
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

    fn new_line(&mut self, column: usize) -> Outcome<()> {
        reserve(self.out.len() + column, 8)?;
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n(' ', column - 1));
        Ok(())
    }

    /// Gives the column after the node, if another item may follow on its line.
    fn node(&mut self, node: &Node, column: usize, closers: usize) -> Outcome<Option<usize>> {
        if self.fits(node.length, column, closers) {
            node.write(&mut self.out);
            return Ok(node.is_atomic().then_some(column + node.length));
        }
        match &node.kind {
            Kind::Word(text) => self.out += text,
            Kind::Bytes(text) => self.bytes(text, column + 2, closers)?,
            Kind::Container(container) => self.container(container, column, closers)?,
            Kind::Entry(sides) => {
                let value_column = column + self.step.unwrap_or(4);
                self.node(&sides[0], column, closers)?;
                self.out += " =>";
                self.new_line(value_column)?;
                self.node(&sides[1], value_column, closers)?;
            }
        }
        Ok(None)
    }

    fn container(&mut self, container: &Container, column: usize, closers: usize) -> Outcome<()> {
        let (open, close) = container.shape.erlang_brackets();
        self.out += open;
        let mut items = container.items.as_slice();
        let mut margin = column + open.len();
        let mut first_on_line = true;
        let mut end = None;
        if let (true, Some((tag, rest))) = (container.tagged, items.split_first()) {
            tag.write(&mut self.out);
            items = rest;
            end = Some(column + tag.length + 2);
            let step = self.step.filter(|step| *step < tag.length + 2);
            margin = column + step.unwrap_or(tag.length + 2);
            self.cramped |= margin + usize::from(step.is_none()) > self.width / 2;
            first_on_line = step.is_none();
            self.out.extend((first_on_line && !items.is_empty()).then_some(','));
        }
        for (index, item) in items.iter().enumerate() {
            let closers = if index + 1 == items.len() { closers + 1 } else { 0 };
            end = if first_on_line && index == 0 {
                self.node(item, margin, closers)?
            } else {
                self.follow(',', item, end, margin, closers)?
            };
        }
        if let Some(tail) = &container.tail {
            self.follow('|', tail, end, margin, closers + 1)?;
        }
        self.out.extend([container.dots_text(), close]);
        Ok(())
    }

    /// Puts a separator and a node after the item that ended at `end`, or on a new line.
    fn follow(
        &mut self,
        separator: char,
        node: &Node,
        end: Option<usize>,
        margin: usize,
        closers: usize,
    ) -> Outcome<Option<usize>> {
        self.out.push(separator);
        match end.filter(|end| node.is_atomic() && self.fits(node.length + 1, *end, closers.max(1))) {
            Some(end) => self.node(node, end + 1, closers),
            None => {
                self.new_line(margin)?;
                self.node(node, margin, closers)
            }
        }
    }

    fn bytes(&mut self, text: &str, column: usize, closers: usize) -> Outcome<()> {
        let room = self.width.saturating_sub(column + closers).max(8);
        let mut used = 0;
        self.out += "<<";
        for numeral in text.trim_matches(['<', '>']).split_inclusive(',') {
            used += numeral.len();
            if used > room {
                self.new_line(column)?;
                used = numeral.len();
            }
            self.out += numeral;
        }
        self.out += ">>";
        Ok(())
    }
}
