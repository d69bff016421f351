//! Erlang's `~p`: what it shows of a term, strings as strings, and how long each part is.

use super::layout::{Container, Kind, Node};
use super::lexical::{is_printable_latin1, leaf};
use super::outline::{Depth, Part, Shape, less, parts};
use crate::dialect::erlang::syntax::spelling::quote_erlang;
use crate::dialect::erlang::values::chardata::latin1;
use crate::dialect::erlang::values::limits::{reserve_list, reserve_unfolded};
use crate::machine::{Outcome, reserve};
use crate::term::{Term, meter};

pub(super) struct Options {
    pub(super) unicode: bool,
    pub(super) strings: bool,
}

/// What is left to do in measuring a term. All but the first take the last nodes made as their parts.
enum Task<'a> {
    Term(&'a Term, Depth),
    Entry,
    Container { shape: Shape, tagged: bool, items: usize, tail: bool, dots: bool },
}

impl Options {
    /// The text of a term that starts at `column`, counted from 1. A `width` of 0 has no end.
    pub(super) fn print(&self, term: &Term, depth: Depth, column: usize, width: usize) -> Outcome<String> {
        if depth < 0 {
            reserve_unfolded(term)?;
        }
        self.measure(term, depth)?.lay_out(column, width)
    }

    fn measure(&self, term: &Term, depth: Depth) -> Outcome<Node> {
        let (mut pending, mut done) = (vec![Task::Term(term, depth)], Vec::new());
        let (mut nodes, mut characters) = (0, 0);
        while let Some(task) = pending.pop() {
            let node = match task {
                Task::Term(term, depth) => {
                    let Some(node) = self.begin(term, depth, &mut pending)? else {
                        reserve_list(nodes + pending.len())?;
                        continue;
                    };
                    characters += node.length;
                    node
                }
                Task::Entry => {
                    let Some((value, key)) = done.pop().zip(done.pop()) else { break };
                    Node::entry([key, value])
                }
                Task::Container { shape, tagged, items, tail, dots } => {
                    let tail = done.pop_if(|_| tail).map(Box::new);
                    let items = done.drain(done.len() - items..).collect();
                    Container { shape, tagged, items, tail, dots }.into_node()
                }
            };
            meter::charge_bytes(size_of::<Node>());
            nodes += 1;
            reserve(characters, 16)?;
            done.push(node);
        }
        Ok(done.pop().unwrap_or_else(|| Node::word(String::new())))
    }

    /// The node for a term that shows no parts. For any other, this queues the tasks that make it.
    fn begin<'a>(&self, term: &'a Term, depth: Depth, pending: &mut Vec<Task<'a>>) -> Outcome<Option<Node>> {
        let Some(shape) = Shape::of(term).filter(|_| depth != 0) else {
            return self.measure_leaf(term, depth).map(Some);
        };
        if let Some(text) = self.as_string(term).filter(|_| depth != 1) {
            return Ok(Some(Node::word(quote_erlang(&text, '"', self.unicode))));
        }
        let (start, mut items, mut tail, mut dots) = (pending.len(), 0, false, false);
        for (part, left) in parts(term, depth) {
            match part {
                Part::Item(item) | Part::Tail(item) => pending.push(Task::Term(item, left)),
                Part::Entry(key, value) => {
                    let side = |side| Task::Term(side, less(depth, 1));
                    pending.extend([side(key), side(value), Task::Entry]);
                }
                Part::Dots => dots = true,
            }
            tail |= matches!(part, Part::Tail(_));
            items += usize::from(!tail && !dots);
        }
        let tagged = matches!(term.as_tuple(), Some([Term::Symbol(..), _, ..]));
        pending.push(Task::Container { shape, tagged, items, tail, dots });
        pending[start..].reverse();
        Ok(None)
    }

    fn measure_leaf(&self, term: &Term, depth: Depth) -> Outcome<Node> {
        Ok(match term.as_bits() {
            _ if depth == 0 => Node::word("...".into()),
            Some(bits) if bits.bit_length() > 0 && depth != 1 => {
                match bits.as_binary().map_or(Ok(None), |bytes| self.binary_as_string(bytes, depth))? {
                    Some(text) => Node::word(text),
                    None => {
                        let text = leaf(term, depth, self.unicode)?;
                        Node { length: text.len(), kind: Kind::Bytes(text) }
                    }
                }
            }
            _ => Node::word(leaf(term, depth, self.unicode)?),
        })
    }

    fn as_string(&self, term: &Term) -> Option<String> {
        let text = (self.strings && term.is_pair()).then(|| term.to_string_of_codes())??;
        text.chars().all(is_printable_latin1).then_some(text)
    }

    /// Within a depth, four characters count as one item, and a printable start is enough.
    fn binary_as_string(&self, bytes: &[u8], depth: Depth) -> Outcome<Option<String>> {
        let items = usize::try_from(less(depth, 1)).ok();
        let most = items.map_or(usize::MAX, |items| items.saturating_mul(4));
        let reached = &bytes[..bytes.len().min(most.saturating_mul(4))];
        reserve(reached.len(), 16)?;
        meter::charge(reached.len());
        let decoded = reached.utf8_chunks().next().filter(|chunk| {
            self.unicode && (chunk.invalid().is_empty() || chunk.valid().chars().count() >= most)
        });
        let text = decoded.as_ref().map_or_else(|| latin1(reached), |chunk| chunk.valid().to_owned());
        let shown: String = text.chars().take(most).take_while(|c| is_printable_latin1(*c)).collect();
        let count = shown.chars().count();
        let whole = bytes.len() == if decoded.is_some() { shown.len() } else { count };
        let encoding = if decoded.is_some() && !shown.is_ascii() { "/utf8" } else { "" };
        let dots = if whole { "" } else { "..." };
        Ok((self.strings && (whole || items.is_some_and(|items| count >= items)))
            .then(|| format!("<<{}{encoding}{dots}>>", quote_erlang(&shown, '"', true))))
    }
}
