//! Vectors and bytevectors, and what strings have in common with them.

use std::ops::Range;

use super::arguments::{byte, character, count, from, index, items, range, truth};
use super::error::{error, expected};
use super::offsets::{character_count, offset_of};
use crate::machine::{Builtin, Machine, Outcome, reserve};
use crate::term::{Bits, Term, meter};

/// A kind of sequence with numbered elements.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Vector,
    Bytes,
    Text,
}

use Kind::{Bytes, Text, Vector};

pub(super) static BUILTINS: &[Builtin] = &[
    Builtin::pure("vector?", 1, "Whether it is a vector.", |args| truth(args[0].as_tuple().is_some())),
    Builtin::pure("vector", 0, "A vector of the arguments.", |args| Ok(Term::tuple(args))).or_more(),
    Builtin::pure("make-vector", 1, "A vector of so many times an optional value.", |args| {
        Vector.filled(args)
    })
    .up_to(2),
    Builtin::pure("vector-length", 1, "The number of items.", |args| {
        Vector.length(&args[0]).map(Term::count)
    }),
    Builtin::reading("vector-ref", 2, "The item at an index, from 0.", |machine, args| {
        Vector.get(machine, args)
    }),
    Builtin::effect("vector-set!", 3, "Changes the item at an index.", |machine, args| {
        Vector.set(machine, args)
    }),
    Builtin::reading(
        "vector->list",
        1,
        "The items, from an optional start to an optional end.",
        |machine, args| Vector.listed(machine, args),
    )
    .up_to(3),
    Builtin::reading("list->vector", 1, "A vector of a list's items.", |machine, args| {
        Vector.of(items(machine, &args[0])?)
    }),
    Builtin::reading("vector-copy", 1, "A new vector of all or a stretch.", |machine, args| {
        Vector.copy(machine, args, Vector)
    })
    .up_to(3),
    Builtin::effect(
        "vector-copy!",
        3,
        "Writes another vector, or a stretch of it, at an index.",
        |machine, args| Vector.copy_into(machine, args),
    )
    .up_to(5),
    Builtin::effect("vector-fill!", 2, "Sets all or a stretch to one value.", |machine, args| {
        Vector.fill(machine, args)
    })
    .up_to(4),
    Builtin::reading("vector-append", 0, "The vectors joined.", |machine, args| Vector.append(machine, args))
        .or_more(),
    Builtin::reading("vector->string", 1, "A string of all or a stretch.", |machine, args| {
        Vector.copy(machine, args, Text)
    })
    .up_to(3),
    Builtin::reading("string->vector", 1, "A vector of all or a stretch.", |machine, args| {
        Text.copy(machine, args, Vector)
    })
    .up_to(3),
    Builtin::pure("bytevector?", 1, "Whether it is a bytevector.", |args| truth(args[0].as_bits().is_some())),
    Builtin::pure("bytevector", 0, "A bytevector of the arguments.", |args| Bytes.of(args.to_vec()))
        .or_more(),
    Builtin::pure("make-bytevector", 1, "So many times an optional byte.", |args| Bytes.filled(args))
        .up_to(2),
    Builtin::pure("bytevector-length", 1, "The number of bytes.", |args| {
        Bytes.length(&args[0]).map(Term::count)
    }),
    Builtin::reading("bytevector-u8-ref", 2, "The byte at an index.", |machine, args| {
        Bytes.get(machine, args)
    }),
    Builtin::effect("bytevector-u8-set!", 3, "Changes the byte at an index.", |machine, args| {
        Bytes.set(machine, args)
    }),
    Builtin::reading("bytevector-copy", 1, "As `vector-copy`.", |machine, args| {
        Bytes.copy(machine, args, Bytes)
    })
    .up_to(3),
    Builtin::effect("bytevector-copy!", 3, "As `vector-copy!`.", |machine, args| {
        Bytes.copy_into(machine, args)
    })
    .up_to(5),
    Builtin::reading("bytevector-append", 0, "The bytevectors joined.", |machine, args| {
        Bytes.append(machine, args)
    })
    .or_more(),
    Builtin::reading("utf8->string", 1, "The text that all or a stretch encodes.", |machine, args| {
        let bytes = Bytes.stretch(machine, args)?.iter().map(byte).collect::<Outcome<Vec<u8>>>()?;
        String::from_utf8(bytes).map(Term::text).map_err(|_| expected("UTF-8", &args[0]))
    })
    .up_to(3),
    Builtin::reading("string->utf8", 1, "All or a stretch, encoded.", |machine, args| {
        Ok(Bits::from_bytes(Text.copy(machine, args, Text)?.as_text().unwrap_or_default()).into())
    })
    .up_to(3),
];

impl Kind {
    pub(super) fn length(self, sequence: &Term) -> Outcome<usize> {
        match (self, sequence) {
            (Vector, Term::Tuple(vector)) => Ok(vector.items().len()),
            (Bytes, Term::Bits(bits, _)) => Ok(bits.bytes().len()),
            (Text, Term::Text(text, _)) => Ok(character_count(text)),
            (Vector, _) => Err(expected("a vector", sequence)),
            (Bytes, _) => Err(expected("a bytevector", sequence)),
            (Text, _) => Err(expected("a string", sequence)),
        }
    }

    fn check(self, element: &Term) -> Outcome {
        match self {
            Vector => Ok(element.clone()),
            Bytes => byte(element).map(|_| element.clone()),
            Text => character(element).map(Term::char),
        }
    }

    pub(super) fn of(self, elements: Vec<Term>) -> Outcome {
        Ok(match self {
            Vector => Term::tuple(elements),
            Bytes => Bits::from_bytes(elements.iter().map(byte).collect::<Outcome<Vec<u8>>>()?).into(),
            Text => Term::text(elements.iter().map(character).collect::<Outcome<String>>()?),
        })
    }

    pub(super) fn filled(self, args: &[Term]) -> Outcome {
        let length = count(&args[0])?;
        reserve(length, size_of::<Term>())?;
        let blank = match self {
            Vector => Term::Void,
            Bytes => Term::int(0),
            Text => Term::char(' '),
        };
        meter::charge(length);
        self.of(vec![args.get(1).cloned().unwrap_or(blank); length])
    }

    pub(super) fn get(self, machine: &Machine, args: &[Term]) -> Outcome {
        let at = index(&args[1], self.length(&args[0])?)?;
        let element = machine.store.item(&args[0], at).cloned();
        Ok(element.or_else(|| elements(machine, &args[0], at..at + 1).next()).unwrap_or_default())
    }

    pub(super) fn set(self, machine: &mut Machine, args: &[Term]) -> Outcome {
        let at = index(&args[1], self.length(&args[0])?)?;
        machine.set_part(&args[0], at, self.check(&args[2])?).map(|()| Term::Void)
    }

    /// The elements that a sequence, an optional start and an optional end give.
    pub(super) fn stretch(self, machine: &Machine, args: &[Term]) -> Outcome<Vec<Term>> {
        let stretch = range(from(args, 1), self.length(&args[0])?)?;
        reserve(stretch.len(), size_of::<Term>())?;
        meter::charge(stretch.len());
        Ok(elements(machine, &args[0], stretch).collect())
    }

    pub(super) fn listed(self, machine: &Machine, args: &[Term]) -> Outcome {
        let elements = self.stretch(machine, args)?;
        reserve(elements.len(), meter::PAIR_BYTES).map(|()| Term::list(elements))
    }

    pub(super) fn copy(self, machine: &Machine, args: &[Term], kind: Kind) -> Outcome {
        kind.of(self.stretch(machine, args)?)
    }

    fn append(self, machine: &Machine, args: &[Term]) -> Outcome {
        let length = args.iter().map(|part| self.length(part)).sum::<Outcome<usize>>()?;
        reserve(length, size_of::<Term>())?;
        let parts = args.chunks(1).map(|part| self.stretch(machine, part)).collect::<Outcome<Vec<_>>>()?;
        self.of(parts.concat())
    }

    pub(super) fn copy_into(self, machine: &mut Machine, args: &[Term]) -> Outcome {
        let (room, elements) =
            (range(&args[1..2], self.length(&args[0])?)?, self.stretch(machine, &args[2..])?);
        if elements.len() > room.len() {
            return Err(error(
                format!("there is no room for {} elements at the index", elements.len()),
                [&args[1]],
            ));
        }
        write_all(machine, &args[0], room.zip(elements))
    }

    pub(super) fn fill(self, machine: &mut Machine, args: &[Term]) -> Outcome {
        let (stretch, element) = (range(from(args, 2), self.length(&args[0])?)?, self.check(&args[1])?);
        write_all(machine, &args[0], stretch.map(|at| (at, element.clone())))
    }
}

fn write_all(
    machine: &mut Machine,
    sequence: &Term,
    mut changes: impl Iterator<Item = (usize, Term)>,
) -> Outcome {
    changes.try_for_each(|(at, element)| {
        machine.set_part(sequence, at, element).inspect(|()| meter::charge(8))
    })?;
    Ok(Term::Void)
}

/// The caller has checked the stretch against the length.
fn elements<'a>(
    machine: &'a Machine,
    sequence: &'a Term,
    stretch: Range<usize>,
) -> Box<dyn Iterator<Item = Term> + 'a> {
    match machine.store.elements(sequence).unwrap_or(sequence) {
        Term::Bits(bits, _) => Box::new(bits.bytes()[stretch].iter().map(|byte| Term::int((*byte).into()))),
        Term::Text(text, _) => {
            Box::new(text[offset_of(text, stretch.start)..].chars().take(stretch.len()).map(Term::char))
        }
        vector => Box::new(stretch.filter_map(|at| machine.store.item(vector, at).cloned())),
    }
}
