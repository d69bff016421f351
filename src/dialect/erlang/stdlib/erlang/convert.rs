//! Conversions between atoms, lists, tuples and binaries.

use crate::dialect::erlang::format;
use crate::dialect::erlang::values::arguments::{OrRaise, badarg, bytes, index, is_list, require};
use crate::dialect::erlang::values::bits::BitWriter;
use crate::dialect::erlang::values::chardata::{
    self, Piece, binary, byte_list, each_piece, io_bytes, string,
};
use crate::dialect::erlang::values::limits::{reserve_list, reserve_text};
use crate::machine::{Builtin, Fault, Outcome};
use crate::term::{Symbol, Term};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("atom_to_list", 1, "An atom's name.", |a| string(&a[0].as_name().or_badarg()?)),
    Builtin::pure("list_to_atom", 1, "The atom with a name.", list_to_atom),
    Builtin::pure("list_to_existing_atom", 1, "As `list_to_atom`: every atom exists.", list_to_atom),
    Builtin::pure("atom_to_binary", 1, "An atom's name as a binary.", atom_to_binary).up_to(2),
    Builtin::pure("binary_to_atom", 1, "The atom that a binary names.", binary_to_atom).up_to(2),
    Builtin::pure("binary_to_existing_atom", 1, "As `binary_to_atom`.", binary_to_atom).up_to(2),
    Builtin::pure("tuple_to_list", 1, "The items of a tuple.", |a| {
        let items = a[0].as_tuple().or_badarg()?;
        reserve_list(items.len())?;
        Ok(Term::list(items.iter().cloned()))
    }),
    Builtin::pure("list_to_tuple", 1, "A tuple of a list's items.", |a| {
        a[0].to_vec().map(Term::tuple).or_badarg()
    }),
    Builtin::pure("binary_to_list", 1, "The bytes of a binary.", |a| byte_list(bytes(&a[0])?, Term::NIL)),
    Builtin::pure("binary_to_list", 3, "The bytes from one position to another.", |a| {
        let (first, last) =
            index(&a[1]).zip(index(&a[2])).filter(|(first, last)| first <= last).or_badarg()?;
        byte_list(bytes(&a[0])?.get(first..=last).or_badarg()?, Term::NIL)
    }),
    Builtin::pure("list_to_binary", 1, "The bytes of an I/O list as a binary.", list_to_binary),
    Builtin::pure("iolist_to_binary", 1, "An I/O list or a binary as a binary.", |a| {
        if bytes(&a[0]).is_ok() { Ok(a[0].clone()) } else { list_to_binary(a) }
    }),
    Builtin::pure("bitstring_to_list", 1, "The bytes of a bitstring, then any bits left.", |a| {
        let bits = a[0].as_bits().or_badarg()?;
        let (whole, left) = (bits.bit_length() / 8, bits.bit_length() % 8);
        let tail = bits.slice(whole * 8, left).filter(|_| left > 0).map(Term::from);
        byte_list(&bits.bytes()[..whole], Term::list(tail))
    }),
    Builtin::pure("list_to_bitstring", 1, "Joins nested bytes and bitstrings.", |a| list_to_bitstring(&a[0])),
    Builtin::pure("pid_to_list", 1, "A process as it is printed.", |a| {
        require(matches!(a[0], Term::Pid(_)))?;
        string(&format::write_erlang(&a[0])?)
    }),
    Builtin::pure("list_to_pid", 1, "The process that is printed so.", |a| {
        let text = a[0].to_string_of_codes().or_badarg()?;
        text.strip_prefix("<0.")
            .and_then(|rest| rest.strip_suffix(".0>")?.parse().ok())
            .map(Term::Pid)
            .or_badarg()
    }),
    Builtin::pure("fun_to_list", 1, "A function as it is printed.", |a| {
        require(matches!(&a[0], Term::Object(object) if object.kind() == "procedure"))?;
        string(&format::write_erlang(&a[0])?)
    }),
    Builtin::pure("ref_to_list", 1, "A reference as it is printed.", |a| {
        require(matches!(a[0], Term::Reference(_)))?;
        string(&format::write_erlang(&a[0])?)
    }),
];

/// Atoms last as long as the run. This is twice the BEAM's limit.
const MOST_ATOMS: usize = 1 << 21;

fn atom(name: &str) -> Outcome {
    if name.chars().count() > 255 {
        return Err(Fault::error(atom!("system_limit")));
    }
    let symbol = Symbol::new(name);
    if symbol.seniors() > MOST_ATOMS {
        return Err(Fault::limit(format!(
            "the program has made {MOST_ATOMS} atoms, the most that there may be"
        )));
    }
    Ok(symbol.into())
}

fn list_to_atom(arguments: &[Term]) -> Outcome {
    atom(&arguments[0].to_string_of_codes().or_badarg()?)
}

fn is_latin1(encoding: Option<&Term>) -> Outcome<bool> {
    match encoding.map_or(Some("utf8".into()), Term::as_name).as_deref() {
        Some("latin1") => Ok(true),
        Some("utf8" | "unicode") => Ok(false),
        _ => Err(badarg()),
    }
}

fn atom_to_binary(arguments: &[Term]) -> Outcome {
    let name = arguments[0].as_name().or_badarg()?;
    Ok(binary(if is_latin1(arguments.get(1))? {
        chardata::to_latin1(&name).or_badarg()?
    } else {
        name.as_bytes().into()
    }))
}

fn binary_to_atom(arguments: &[Term]) -> Outcome {
    let name = bytes(&arguments[0])?;
    reserve_text(name.len())?;
    atom(&if is_latin1(arguments.get(1))? {
        chardata::latin1(name)
    } else {
        chardata::utf8(name).or_badarg()?
    })
}

pub(crate) fn list_to_binary(arguments: &[Term]) -> Outcome {
    require(is_list(&arguments[0]))?;
    io_bytes(&arguments[0]).map(binary)
}

fn list_to_bitstring(list: &Term) -> Outcome {
    require(is_list(list))?;
    let mut writer = BitWriter::default();
    each_piece(list, |piece| {
        match piece {
            Piece::Code(code) => writer.put_bytes(&[u8::try_from(code).ok().or_badarg()?]),
            Piece::Bits(bits) => writer.put_bits(bits),
        }
        Ok(())
    })?;
    Ok(writer.finish().into())
}
