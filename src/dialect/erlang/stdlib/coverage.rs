//! Why a function of OTP is not here: it is refused, OTP has none either, or we lack it.

/// OTP's and LFE's modules that programs commonly call, of which we have only a part or nothing.
const PARTIAL: &str = "application atomics base64 c calendar code counters crypto digraph digraph_utils erl_eval \
    erl_parse erl_scan erlang error_logger ets eunit filelib filename gen_event gen_server gen_statem global init io io_lib lfe \
    lfe_env lfe_eval lfe_gen lfe_internal lfe_io lfe_lib lfe_macro logger os persistent_term pg proc_lib qlc rand re sofs supervisor sys \
    timer unicode uri_string zlib";

/// The modules of which we have every function of OTP 25, but for those named.
const WHOLE: &[(&str, &str)] = &[
    ("array", ""),
    ("binary", "referenced_byte_size"),
    ("dict", ""),
    ("gb_sets", "balance is_set iterator_from"),
    ("gb_trees", ""),
    ("lists", "rkeymerge rmerge rmerge3 rukeymerge rumerge rumerge3 zf"),
    ("maps", ""),
    ("math", ""),
    ("orddict", ""),
    ("ordsets", ""),
    ("proplists", ""),
    ("queue", "lait"),
    ("random", ""),
    ("sets", ""),
    ("string", "equal list_to_float list_to_integer"),
];

fn is_among(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|known| known == name)
}

/// Whether the real system may have this function, which we do not. A call to it is then no `undef`.
pub(crate) fn is_lacking(module: &str, name: &str) -> bool {
    match WHOLE.iter().find(|(known, _)| *known == module) {
        Some((_, lacking)) => name == "module_info" || is_among(lacking, name),
        None => is_among(PARTIAL, module),
    }
}

/// Whether we have all of a module that `is_lacking` does not name.
pub(crate) fn is_whole(module: &str) -> bool {
    WHOLE.iter().any(|(known, _)| *known == module)
}

/// Whether a call would write files, run a command or reach the network.
pub(crate) fn is_forbidden(module: &str, name: &str) -> bool {
    match module {
        "file" | "prim_file" | "dets" | "disk_log" | "mnesia" | "erl_tar" | "zip" => true,
        "gen_tcp" | "gen_udp" | "gen_sctp" | "socket" | "inet_res" | "inets" | "ssl" | "ssh" => true,
        "httpc" | "httpd" | "ftp" | "tftp" | "net" | "net_adm" | "net_kernel" | "rpc" | "erpc" => true,
        "peer" | "slave" | "heart" | "erl_ddll" => true,
        "inet" => !(name.starts_with("parse_") || name.starts_with("is_ip") || name == "ntoa"),
        "os" => matches!(name, "cmd" | "putenv" | "unsetenv" | "set_signal"),
        "erlang" => name.starts_with("port_") || matches!(name, "open_port" | "load_nif"),
        "ets" => matches!(name, "tab2file" | "file2tab" | "to_dets" | "from_dets"),
        "compile" | "lfe_comp" => name == "file",
        _ => false,
    }
}
