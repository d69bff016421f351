//! Which of Erlang's functions need no module name, whether or not macrowalk has them.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// Each entry is a name, a slash, and a digit for each arity.
const GUARD_FUNCTIONS: &str = "abs/1 binary_part/23 bit_size/1 byte_size/1 ceil/1 element/2 float/1 floor/1 \
    hd/1 is_atom/1 is_binary/1 is_bitstring/1 is_boolean/1 is_float/1 is_function/12 is_integer/1 is_list/1 \
    is_map/1 is_map_key/2 is_number/1 is_pid/1 is_port/1 is_record/23 is_reference/1 is_tuple/1 length/1 \
    map_get/2 map_size/1 node/01 round/1 self/0 size/1 tl/1 trunc/1 tuple_size/1";

const OTHER_FUNCTIONS: &str = "!/2 alias/01 apply/23 atom_to_binary/12 atom_to_list/1 binary_to_atom/12 \
    binary_to_existing_atom/12 binary_to_float/1 binary_to_integer/12 binary_to_list/13 binary_to_term/12 \
    bitstring_to_list/1 check_old_code/1 check_process_code/23 date/0 delete_module/1 demonitor/12 \
    disconnect_node/1 erase/01 error/123 exit/12 float_to_binary/12 float_to_list/12 garbage_collect/012 \
    get/01 get_keys/01 group_leader/02 halt/012 integer_to_binary/12 integer_to_list/12 iolist_size/1 \
    iolist_to_binary/1 is_alive/0 is_process_alive/1 link/1 list_to_atom/1 list_to_binary/1 \
    list_to_bitstring/1 list_to_existing_atom/1 list_to_float/1 list_to_integer/12 list_to_pid/1 \
    list_to_port/1 list_to_ref/1 list_to_tuple/1 load_module/2 make_ref/0 max/2 min/2 module_loaded/1 \
    monitor/23 monitor_node/2 nodes/012 now/0 open_port/2 pid_to_list/1 port_close/1 port_command/23 \
    port_connect/2 port_control/3 port_to_list/1 pre_loaded/0 process_flag/23 process_info/12 processes/0 \
    purge_module/1 put/2 ref_to_list/1 register/2 registered/0 setelement/3 spawn/1234 spawn_link/1234 \
    spawn_monitor/1234 spawn_opt/2345 spawn_request/12345 spawn_request_abandon/1 split_binary/2 \
    statistics/1 term_to_binary/12 term_to_iovec/12 throw/1 time/0 tuple_to_list/1 unalias/1 unlink/1 \
    unregister/1 whereis/1";

/// For each name: the digits of its arities, and whether a guard may call it.
static BY_NAME: LazyLock<FxHashMap<&str, (&str, bool)>> = LazyLock::new(|| {
    let guards = entries(GUARD_FUNCTIONS).map(|(name, digits)| (name, (digits, true)));
    guards.chain(entries(OTHER_FUNCTIONS).map(|(name, digits)| (name, (digits, false)))).collect()
});

/// Whether a guard may call this function. Operators are not counted.
pub(crate) fn is_guard_function(name: &str, arity: usize) -> bool {
    BY_NAME.get(name).is_some_and(|(digits, is_guard)| *is_guard && has_arity(digits, arity))
}

/// Whether this function is auto-imported. Of the operators, only `!` is counted.
pub(crate) fn is_imported_function(name: &str, arity: usize) -> bool {
    BY_NAME.get(name).is_some_and(|(digits, _)| has_arity(digits, arity))
}

/// The names of the auto-imported functions of an arity.
pub(crate) fn imported_names(arity: usize) -> impl Iterator<Item = &'static str> {
    let all = entries(GUARD_FUNCTIONS).chain(entries(OTHER_FUNCTIONS));
    all.filter(move |(_, digits)| has_arity(digits, arity)).map(|(name, _)| name)
}

fn entries(list: &str) -> impl Iterator<Item = (&str, &str)> {
    list.split(' ').filter_map(|entry| entry.split_once('/'))
}

fn has_arity(digits: &str, arity: usize) -> bool {
    digits.bytes().any(|digit| usize::from(digit - b'0') == arity)
}
