//! Ports: the program's output, and ports on strings and bytevectors.

use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use super::super::load_path;
use super::super::notation::NOTATION;
use super::super::state::{state, state_mut};
use super::arguments::{byte, character, count, from, text, truth};
use super::error::{self, expected};
use super::print::{Labels, print};
use super::vectors::Kind::{self, Bytes, Text};
use crate::machine::{Builtin, Machine, Outcome, reserve};
use crate::syntax::{Reader, Style};
use crate::term::{Bits, Object, Origin, Rewrite, SourceFile, SourceKind, Sources, Term, meter};

/// The parameters for the three standard ports, whose keys are negative.
const STANDARD: [&str; 3] = ["current-input-port", "current-output-port", "current-error-port"];
const INPUT: usize = 0;
const OUTPUT: usize = 1;
const ERROR: usize = 2;

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::effect(
        "display",
        1,
        "Prints a value with strings and characters bare, to an optional port.",
        |machine, args| put_value(machine, args, Style::Display, Labels::Cycles),
    )
    .up_to(2),
    Builtin::effect(
        "write",
        1,
        "Prints a value so that it reads back; a cycle gets a label.",
        |machine, args| put_value(machine, args, Style::Write, Labels::Cycles),
    )
    .up_to(2),
    Builtin::effect("write-simple", 1, "The same as `write`.", |machine, args| {
        put_value(machine, args, Style::Write, Labels::Cycles)
    })
    .up_to(2),
    Builtin::effect("write-shared", 1, "As `write`, with a label on all that is shared.", |machine, args| {
        put_value(machine, args, Style::Write, Labels::Shared)
    })
    .up_to(2),
    Builtin::effect("newline", 0, "Ends the line.", |machine, args| {
        put(machine, args.first(), Term::text("\n"))
    })
    .up_to(1),
    Builtin::effect("write-char", 1, "Prints a character.", |machine, args| {
        put(machine, args.get(1), Term::text(character(&args[0])?))
    })
    .up_to(2),
    Builtin::effect(
        "write-string",
        1,
        "Prints a string, or after the port a stretch of it.",
        |machine, args| put_stretch(machine, args, Text),
    )
    .up_to(4),
    Builtin::effect("write-u8", 2, "Writes a byte.", |machine, args| {
        put(machine, args.get(1), Bits::from_bytes([byte(&args[0])?]).into())
    }),
    Builtin::effect("write-bytevector", 2, "Writes a bytevector or a stretch of it.", |machine, args| {
        put_stretch(machine, args, Bytes)
    })
    .up_to(4),
    Builtin::pure("flush-output-port", 0, "Does nothing: no output is held back.", |_| Ok(Term::Void))
        .up_to(1),
    Builtin::effect("read", 0, "The next datum of an optional port.", read).up_to(1),
    Builtin::effect("read-char", 0, "The next character.", |machine, args| {
        take(machine, args.first(), first_character)
    })
    .up_to(1),
    Builtin::reading("peek-char", 0, "The next character, which stays unread.", |machine, args| {
        Ok(look(machine, &chosen(machine, args.first(), INPUT), first_character)?.0)
    })
    .up_to(1),
    Builtin::effect("read-line", 0, "The next line, without its end.", |machine, args| {
        take(machine, args.first(), |rest| {
            let end = rest.iter().position(|byte| *byte == b'\n');
            (as_string(&rest[..end.unwrap_or(rest.len())]), end.map_or(rest.len(), |end| end + 1))
        })
    })
    .up_to(1),
    Builtin::effect("read-string", 1, "At most so many characters.", |machine, args| {
        let wanted = count(&args[0])?;
        take(machine, args.get(1), |rest| {
            let end = character_ends(rest).take(wanted).last().unwrap_or(0);
            (as_string(&rest[..end]), end)
        })
    })
    .up_to(2),
    Builtin::effect("read-u8", 1, "The next byte.", |machine, args| take(machine, args.first(), first_byte)),
    Builtin::reading("peek-u8", 1, "The next byte, which stays unread.", |machine, args| {
        Ok(look(machine, &args[0], first_byte)?.0)
    }),
    Builtin::effect("read-bytevector", 2, "At most so many bytes.", |machine, args| {
        let wanted = count(&args[0])?;
        take(machine, args.get(1), |rest| {
            let bytes = rest.get(..wanted).unwrap_or(rest);
            (Bits::from_bytes(bytes).into(), bytes.len())
        })
    }),
    Builtin::pure("char-ready?", 0, "Always `#t`: no port waits.", |_| truth(true)).up_to(1),
    Builtin::pure("u8-ready?", 0, "Always `#t`.", |_| truth(true)).up_to(1),
    Builtin::pure("eof-object", 0, "What is read at the end of a port.", |_| Ok(Term::object(End))),
    Builtin::pure("eof-object?", 1, "Whether it is that.", |args| truth(args[0].downcast::<End>().is_some())),
    Builtin::reading("current-input-port", 0, "A parameter; at first an empty port.", |machine, _| {
        Ok(chosen(machine, None, INPUT))
    }),
    Builtin::reading(
        "current-output-port",
        0,
        "A parameter; at first the program's output.",
        |machine, _| Ok(chosen(machine, None, OUTPUT)),
    ),
    Builtin::reading(
        "current-error-port",
        0,
        "A parameter; at first a port that keeps nothing.",
        |machine, _| Ok(chosen(machine, None, ERROR)),
    ),
    Builtin::effect("open-input-string", 1, "A port that reads a string.", |machine, args| {
        Ok(open(machine, Device::Reads(text(machine, &args[0])?.as_bytes().into()), true))
    }),
    Builtin::effect(
        "open-input-file",
        1,
        "A port that reads a file of Scheme source. Only a macro may open one.",
        open_source,
    )
    .or_more(),
    Builtin::reading("file-exists?", 1, "Whether a macro can open that file.", |machine, args| {
        truth(find_source(machine, "file-exists?", &args[0])?.is_some())
    }),
    Builtin::effect("open-input-bytevector", 1, "A port that reads a bytevector.", |machine, args| {
        let bytes = machine.store.bytes(&args[0]).ok_or_else(|| expected("a bytevector", &args[0]))?;
        Ok(open(machine, Device::Reads(bytes.into()), false))
    }),
    Builtin::effect("open-output-string", 0, "A port that collects text.", |machine, _| {
        Ok(open(machine, Device::Collects, true))
    }),
    Builtin::effect("open-output-bytevector", 0, "A port that collects bytes.", |machine, _| {
        Ok(open(machine, Device::Collects, false))
    }),
    Builtin::reading("get-output-string", 1, "The text collected so far.", |machine, args| {
        Ok(as_string(&collected(machine, &args[0])?))
    }),
    Builtin::reading("get-output-bytevector", 1, "The bytes collected so far.", |machine, args| {
        Ok(Bits::from_bytes(collected(machine, &args[0])?).into())
    }),
    Builtin::reading(
        "port-column",
        1,
        "How many characters were written since the last line ended.",
        |machine, args| {
            Ok(Term::count(match port(&args[0])?.device {
                Device::Standard(OUTPUT) => state(machine).column,
                Device::Collects => port(&args[0])?.written(machine).0,
                _ => 0,
            }))
        },
    ),
    Builtin::pure("port?", 1, "Whether it is a port.", |args| is_port(args, |_| true)),
    Builtin::pure("input-port?", 1, "Whether it is a port to read.", |args| is_port(args, Port::is_input)),
    Builtin::pure("output-port?", 1, "Whether it is a port to write.", |args| {
        is_port(args, |port| !port.is_input())
    }),
    Builtin::pure("textual-port?", 1, "Whether it is a port of characters.", |args| {
        is_port(args, |port| port.is_textual)
    }),
    Builtin::pure("binary-port?", 1, "Whether it is a port of bytes.", |args| {
        is_port(args, |port| !port.is_textual)
    }),
    Builtin::reading("input-port-open?", 1, "Whether it can still be read.", |machine, args| {
        truth(port(&args[0])?.is_input() && port(&args[0])?.is_open(machine))
    }),
    Builtin::reading("output-port-open?", 1, "Whether it can still be written.", |machine, args| {
        truth(!port(&args[0])?.is_input() && port(&args[0])?.is_open(machine))
    }),
    Builtin::effect("close-port", 1, "Closes a port.", close),
    Builtin::effect("close-input-port", 1, "The same as `close-port`.", close),
    Builtin::effect("close-output-port", 1, "The same as `close-port`.", close),
];

struct End;

impl Object for End {
    fn kind(&self) -> &'static str {
        "eof"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<End>().is_some()
    }
}

enum Device {
    Standard(usize),
    Reads(Box<[u8]>),
    /// What is read from it keeps its place.
    Source(Rc<SourceFile>),
    Collects,
}

struct Port {
    device: Device,
    is_textual: bool,
    /// A cell of the store: how many bytes were read; or the column, before the pieces written, last first.
    progress: Term,
    /// A cell that has a value once the port is closed.
    closed: Term,
}

impl Object for Port {
    fn kind(&self) -> &'static str {
        "port"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        let other = other.downcast::<Port>().map(|other| &other.device);
        matches!((&self.device, other), (Device::Standard(a), Some(Device::Standard(b))) if a == b)
    }

    fn references(&self, visit: &mut dyn FnMut(&Term)) {
        visit(&self.progress);
        visit(&self.closed);
    }
}

impl Port {
    fn is_input(&self) -> bool {
        matches!(self.device, Device::Reads(_) | Device::Source(_) | Device::Standard(INPUT))
    }

    fn is_open(&self, machine: &Machine) -> bool {
        machine.store.cell(&self.closed).is_none()
    }

    fn progress<'a>(&'a self, machine: &'a Machine) -> &'a Term {
        const NONE: &Term = &Term::Void;
        machine.store.cell(&self.progress).unwrap_or(NONE)
    }

    /// The column, and the pieces.
    fn written<'a>(&'a self, machine: &'a Machine) -> (usize, &'a Term) {
        let progress = self.progress(machine);
        progress.split().map_or((0, progress), |(column, pieces)| (column.as_count().unwrap_or(0), pieces))
    }
}

fn port(value: &Term) -> Outcome<&Port> {
    value.downcast().ok_or_else(|| expected("a port", value))
}

fn is_port(args: &[Term], holds: fn(&Port) -> bool) -> Outcome {
    truth(args[0].downcast().is_some_and(holds))
}

fn open(machine: &Machine, device: Device, is_textual: bool) -> Term {
    Term::object(Port {
        device,
        is_textual,
        progress: machine.new_cell(None),
        closed: machine.new_cell(None),
    })
}

/// Macros read source, as `include` does. Nothing else gets at any file.
fn find_source(machine: &Machine, asker: &str, name: &Term) -> Outcome<Option<PathBuf>> {
    let name = text(machine, name)?;
    let is_source = name.rsplit_once('.').is_some_and(|(_, ending)| load_path::EXTENSIONS.contains(&ending));
    let is_allowed = is_source && machine.running_macro().is_some();
    is_allowed.then(|| load_path::find_source(machine, &name)).ok_or_else(|| error::withheld(asker))
}

fn open_source(machine: &mut Machine, args: &[Term]) -> Outcome {
    let path = find_source(machine, "open-input-file", &args[0])?;
    let file =
        load_path::load(machine, &path.ok_or_else(|| error::error("there is no such file:", [&args[0]]))?)?;
    Ok(open(machine, Device::Source(file), true))
}

fn close(machine: &mut Machine, args: &[Term]) -> Outcome {
    machine.set_cell(&port(&args[0])?.closed, Term::Void);
    Ok(Term::Void)
}

fn key_of(role: usize) -> i64 {
    -1 - role as i64
}

/// The key of the parameter that a built-in stands for.
pub(super) fn parameter_key(name: &str) -> Option<i64> {
    STANDARD.iter().position(|known| *known == name).map(key_of)
}

/// The port given, or else the current one for the role.
fn chosen(machine: &Machine, given: Option<&Term>, role: usize) -> Term {
    let port = given.or_else(|| state(machine).dynamic.parameter(key_of(role))).cloned();
    let standard = || Port {
        device: Device::Standard(role),
        is_textual: true,
        progress: Term::Void,
        closed: Term::Void,
    };
    port.unwrap_or_else(|| Term::object(standard()))
}

/// Writes a string or a bytevector that nothing else holds.
fn put(machine: &mut Machine, given: Option<&Term>, piece: Term) -> Outcome {
    let target = chosen(machine, given, OUTPUT);
    let port = Some(port(&target)?).filter(|port| !port.is_input() && port.is_open(machine));
    match port.ok_or_else(|| expected("an open output port", &target))? {
        Port { device: Device::Standard(OUTPUT), .. } => {
            let text = text(machine, &piece)?;
            state_mut(machine).column = column_after(state(machine).column, &text);
            machine.print(&text);
        }
        Port { device: Device::Standard(_), .. } => {}
        port => {
            let (column, pieces) = port.written(machine);
            let column = Term::count(column_after(column, piece.as_text().unwrap_or_default()));
            machine.set_cell(&port.progress, Term::cons(column, Term::cons(piece, pieces.clone())));
        }
    }
    Ok(Term::Void)
}

fn column_after(column: usize, text: &str) -> usize {
    text.rsplit_once('\n').map_or_else(|| column + text.chars().count(), |(_, line)| line.chars().count())
}

fn put_value(machine: &mut Machine, args: &[Term], style: Style, labels: Labels) -> Outcome {
    let text = print(&machine.store, &args[0], style, labels, None)?;
    put(machine, args.get(1), Term::text(text))
}

fn put_stretch(machine: &mut Machine, args: &[Term], kind: Kind) -> Outcome {
    let piece = kind.copy(machine, &[&args[..1], from(args, 2)].concat(), kind)?;
    put(machine, args.get(1), piece)
}

fn collected(machine: &Machine, value: &Term) -> Outcome<Vec<u8>> {
    let port = Some(port(value)?).filter(|port| matches!(port.device, Device::Collects));
    let pieces =
        port.ok_or_else(|| expected("a port that collects its output", value))?.written(machine).1.items();
    let mut pieces: Vec<&[u8]> =
        pieces.filter_map(|it| it.as_text().map(str::as_bytes).or(it.as_bits().map(Bits::bytes))).collect();
    reserve(pieces.iter().map(|piece| piece.len()).sum(), 1)?;
    pieces.reverse();
    Ok(pieces.concat())
}

/// The bytes of a port that are still to be read, and how many came before them.
fn unread<'a>(machine: &Machine, source: &'a Term) -> Outcome<(&'a [u8], usize)> {
    let port = Some(port(source)?).filter(|port| port.is_input() && port.is_open(machine));
    let port = port.ok_or_else(|| expected("an open input port", source))?;
    let start = port.progress(machine).as_count().unwrap_or(0);
    let bytes = match &port.device {
        Device::Reads(bytes) => bytes,
        Device::Source(file) => file.text().as_bytes(),
        _ => &[],
    };
    Ok((&bytes[start..], start))
}

/// What `parse` finds in the unread bytes, of which there is at least one, and where that ends.
fn look(
    machine: &Machine,
    source: &Term,
    parse: impl FnOnce(&[u8]) -> (Term, usize),
) -> Outcome<(Term, usize)> {
    let (rest, start) = unread(machine, source)?;
    let (value, length) = if rest.is_empty() { (Term::object(End), 0) } else { parse(rest) };
    Ok((value, start + length))
}

fn take(machine: &mut Machine, given: Option<&Term>, parse: impl FnOnce(&[u8]) -> (Term, usize)) -> Outcome {
    let source = chosen(machine, given, INPUT);
    let (value, end) = look(machine, &source, parse)?;
    machine.set_cell(&port(&source)?.progress, Term::count(end));
    Ok(value)
}

fn as_string(bytes: &[u8]) -> Term {
    Term::text(String::from_utf8_lossy(bytes))
}

fn character_ends(bytes: &[u8]) -> impl Iterator<Item = usize> {
    (1..=bytes.len()).filter(|end| bytes.get(*end).is_none_or(|next| next & 0xc0 != 0x80))
}

fn first_character(rest: &[u8]) -> (Term, usize) {
    let end = character_ends(rest).next().unwrap_or(0);
    (String::from_utf8_lossy(&rest[..end]).chars().next().map_or(Term::Void, Term::char), end)
}

fn first_byte(rest: &[u8]) -> (Term, usize) {
    (rest.first().map_or(Term::Void, |byte| Term::int((*byte).into())), 1)
}

fn read(machine: &mut Machine, args: &[Term]) -> Outcome {
    let source = chosen(machine, args.first(), INPUT);
    let (rest, start) = unread(machine, &source)?;
    if let Device::Source(file) = &port(&source)?.device
        && let Some((span, form)) = form_past(machine, file, start).filter(|(span, _)| span.start >= start)
    {
        return take(machine, Some(&source), |_| (form, span.end - start));
    }
    // A reader copies its text, so it gets no more than the datum turns out to need.
    let mut window = 64;
    let (datum, end) = loop {
        let text = rest[..window.min(rest.len())].utf8_chunks().next().map_or("", |chunk| chunk.valid());
        match first_datum(text, machine.context().limits.nesting) {
            Ok((datum, end)) if end < text.len() => break (datum, end),
            outcome if window >= rest.len() => break outcome?,
            _ => window *= 4,
        }
        reserve(window.min(rest.len()), meter::PAIR_BYTES)?;
    };
    take(machine, Some(&source), |_| (datum, end))
}

/// The first of a file's forms that ends past an offset, with its bytes.
fn form_past(machine: &Machine, file: &Rc<SourceFile>, offset: usize) -> Option<(Range<usize>, Term)> {
    let form = |index| {
        let form = machine.context().form(file, index).ok()??;
        Some((file.span(form.origin().pos()?), form))
    };
    // Strides that double while they stay before it, and then halve.
    let (mut before, mut stride) = (0, 1);
    while stride > 0 {
        match form(before + stride - 1) {
            Some((span, _)) if span.end <= offset => (before, stride) = (before + stride, stride * 2),
            _ => stride /= 2,
        }
    }
    form(before)
}

/// The first datum of a text, and where it ends.
fn first_datum(text: &str, nesting: usize) -> Outcome<(Term, usize)> {
    meter::charge(text.len() * 8);
    let file = Sources::default().add(String::new(), None, SourceKind::User, text.to_owned());
    let datum = Reader::new(file.clone(), &NOTATION, nesting).next_form();
    let datum =
        datum.map_err(|mistake| error::raise(Term::text(mistake.message), Term::NIL, sym!("read-error")))?;
    let end = datum.as_ref().and_then(|it| it.origin().pos()).map_or(text.len(), |pos| file.span(pos).end);
    Ok((datum.map_or_else(|| Term::object(End), |it| it.rewrite(|_| Rewrite::Enter(Origin::FRESH))), end))
}
