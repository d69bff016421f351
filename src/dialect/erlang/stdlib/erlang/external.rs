//! Data to and from binaries.

use crate::dialect::erlang::values::arguments::{bytes, option_list};
use crate::dialect::erlang::values::chardata::binary;
use crate::dialect::erlang::values::external::{Input, encode, unpacked};
use crate::machine::Builtin;
use crate::term::meter;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("term_to_binary", 1, "Data in the external term format, never compressed.", |a| {
        option_list(a.get(1)).and_then(|_| encode(&a[0])).map(binary)
    })
    .up_to(2),
    Builtin::pure("binary_to_term", 1, "The data that the external term format spells.", |a| {
        Input::new(&unpacked(bytes(&a[0])?, meter::LARGEST_VALUE)?).term()
    })
    .up_to(2),
];
