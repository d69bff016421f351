//! The functions that a match specification may call.

/// Where a call stands and how it is spelt, from the most restricted to the least.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Usage {
    /// As `(erlang:name ...)`.
    Remote,
    Guard,
    Body,
}

pub(super) fn is_allowed(name: &str, arity: usize, usage: Usage) -> bool {
    let least = match (name, arity) {
        ("is_seq_trace" | "node" | "self", 0)
        | ("is_atom" | "is_float" | "is_integer" | "is_list" | "is_number" | "is_pid" | "is_port", 1)
        | ("is_reference" | "is_tuple" | "is_map" | "is_binary" | "is_function", 1)
        | ("abs" | "hd" | "tl" | "length" | "node" | "round" | "trunc" | "float" | "size" | "map_size", 1)
        | ("not" | "bnot" | "+" | "-", 1)
        | ("is_record", 2 | 3)
        | ("element" | "and" | "or" | "xor" | "andalso" | "orelse", 2)
        | ("+" | "-" | "*" | "/" | "div" | "rem" | "band" | "bor" | "bxor" | "bsl" | "bsr", 2)
        | (">" | ">=" | "<" | "=<" | "==" | "=:=" | "/=" | "=/=", 2) => Usage::Remote,
        ("get_tcw", 0) => Usage::Guard,
        ("caller" | "exception_trace" | "get_seq_token" | "process_dump" | "return_trace", 0)
        | ("display" | "message" | "set_tcw" | "silent", 1)
        | ("disable_trace" | "enable_trace", 1 | 2)
        | ("set_seq_token", 2)
        | ("trace", 2 | 3) => Usage::Body,
        _ => return false,
    };
    usage >= least
}
