//! Modules in Erlang, the installed OTP, and what a program may read.

use crate::support::{Folder, answer, macrowalk};

const CALLS_M: &str = "run -e '(m:f)'";

/// An installation whose module `otp` says which it is.
fn install(folder: &Folder, root: &str) {
    folder.save(
        &format!("{root}/lib/stdlib-6.1/src/otp.erl"),
        format!("-module(otp). -export([f/0]). f() -> '{root}'."),
    );
}

#[test]
fn a_mistake_in_a_module_has_its_place_and_cause() {
    for (text, parts) in [
        ("f() ->\n  [1, 2.", ["m.erl:4:8", "expected `]`"]),
        ("f() ->\n  X.", ["m.erl:4:3", "`X` is not bound"]),
        ("f() -> g(1).\ng() -> 1.", ["m.erl:3:8", "g/1 is not defined"]),
        ("f() -> #r{}.", ["m.erl:3:8", "the record `r` is not defined"]),
        ("g() -> \"open.\nf() -> 1.", ["m.erl:3:8", "never closed"]),
        ("-compile({parse_transform, lager_transform}).\nf() -> 1.", ["m.erl:3:1", "`lager_transform`"]),
        ("f() ->\n  ets:fun2ms(fun(X) -> X end).", ["m.erl:4:3", "`ms_transform`"]),
        ("f() ->\n  erlang:nif_error(unloaded).", ["m.erl:4:3", "m:f/0 is a NIF"]),
        ("-nifs([f/0]).\nf() -> exit(unloaded).", ["m.erl:4:1", "m:f/0 is a NIF"]),
        ("g() -> 1.", ["undef", "`m` does not define f/0"]),
    ] {
        let folder = Folder::of(&[("m.erl", &format!("-module(m).\n-export([f/0]).\n{text}\n"))]);
        folder.ask(CALLS_M).assert_says(1, &parts);
    }
}

#[test]
fn a_damaged_beam_or_config_is_named() {
    let folder = Folder::of(&[("m.beam", "FOR1\0\0\0\x40BEAMAtU8")]);
    folder.ask(CALLS_M).assert_says(1, &["cannot read m.beam", "cut short"]);
    let folder =
        Folder::of(&[("rebar.config", "{deps, []}.\n{erl_opts, [{d, 'A'}}."), ("src/m.erl", "-module(m).")]);
    folder.ask(CALLS_M).assert_says(1, &["rebar.config:2:21", "expected `]`"]);
}

#[test]
fn an_opened_module_is_checked_run_and_traced_in_its_own_text() {
    let folder =
        Folder::of(&[("m.erl", "-module(m).\n-export([main/0]).\nmain() ->\n    io:write(abs(-2) + 1).\n")]);
    assert_eq!(folder.output("run m.erl"), "3");
    let steps = folder.ask("trace --eval --json m.erl").objects();
    let sum = steps.iter().find(|step| step.to_string().contains("\"abs(-2) + 1\"")).unwrap();
    assert_eq!((&sum["file"], &sum["line"]), (&"m.erl".into(), &4.into()));
    folder.save("m.erl", "-module(m).\nf() -> X.\ng() -> h().\n");
    folder.ask("check m.erl").assert_says(1, &["`X` is not bound", "h/0 is not defined", "2 errors"]);
}

#[test]
fn a_module_may_be_in_a_file_of_another_name() {
    let folder =
        Folder::of(&[("rebar.config", ""), ("src/other.lfe", "(defmodule m (export all)) (defun f () 7)")]);
    assert_eq!(folder.output(CALLS_M), "7");
}

#[test]
fn otp_is_found_by_flag_path_and_version_manager() {
    let folder =
        Folder::of(&[("otp/bin/erl", ""), (".asdf/shims/erl", ""), (".tool-versions", "erlang 27.1\n")]);
    let roots = ["otp", "named", ".asdf/installs/erlang/27.1", ".asdf/installs/erlang/28.0", "kerl/27"];
    roots.iter().for_each(|root| install(&folder, root));
    let found = |path: &str, flags: &[&str]| {
        let mut command = macrowalk(folder.path());
        for variable in ["MACROWALK_OTP", "ASDF_DATA_DIR", "MISE_DATA_DIR", "XDG_DATA_HOME", "KERL_BASE_DIR"]
        {
            command.env_remove(variable);
        }
        command.env("HOME", folder.path()).env("PATH", folder.path().join(path));
        answer(command.args(["run", "-e", "(otp:f)"]).args(flags))
    };
    assert_eq!(found("otp/bin", &[]).output(), "otp");
    assert_eq!(found("otp/bin", &["--otp", "named"]).output(), "named");
    assert!(found(".asdf/shims", &[]).output().contains("erlang/27.1"));
    found("otp/bin", &["--otp", "otp/bin"]).assert_says(1, &["there is no Erlang/OTP in otp/bin"]);
    found("otp/bin", &["--otp", "none"]).assert_says(1, &["no source of `otp`", "erlang-src"]);
    std::fs::remove_dir_all(folder.path().join(".asdf")).unwrap();
    folder.save(".kerl/otp_installations", format!("27 {}\n", folder.path().join("kerl/27").display()));
    assert_eq!(found("nowhere", &[]).output(), "kerl/27");
}

#[test]
fn settings_come_from_the_resource_file_and_then_sys_config() {
    let folder = Folder::of(&[
        ("src/shop.app.src", "{application, shop, [{env, [{a, 1}, {b, 2}]}]}."),
        ("config/sys.config", "[{shop, [{b, 3}]}]."),
    ]);
    let program = "run -e \"(progn (application:ensure_all_started 'shop) (application:get_all_env 'shop))\"";
    assert_eq!(folder.output(program), "(#(a 1) #(b 3))");
}

#[test]
fn reads_stay_within_the_project() {
    let folder =
        Folder::of(&[("p/rebar.config", ""), ("p/priv/a.terms", "{a, 1}. b."), ("outside/data", "private")]);
    let read = |call: &str, flags: &str| {
        folder.save("p/src/m.lfe", format!("(defun main () (io:format \"~p\" (list (catch ({call})))))"));
        folder.ask(&format!("run p/src/m.lfe {flags}"))
    };
    assert_eq!(read("file:consult \"p/priv/a.terms\"", "").output(), "{ok,[{a,1},b]}");
    assert_eq!(read("file:read_file \"p/none\"", "").output(), "{error,enoent}");
    assert_eq!(read("file:list_dir (code:priv_dir 'p)", "").output(), "{ok,[\"a.terms\"]}");
    let mut refused = vec!["outside/data", "p/../outside/data", "outside/none"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(folder.path().join("outside"), folder.path().join("p/link")).unwrap();
        refused.push("p/link/data");
    }
    for path in refused {
        read(&format!("file:read_file \"{path}\""), "").assert_says(1, &["is not allowed", "--allow-read"]);
    }
    assert_eq!(
        read("file:read_file \"outside/data\"", "--allow-read outside").output(),
        "{ok,<<\"private\">>}"
    );
    read("file:open \"p/new\" '(write)", "").assert_says(1, &["cannot write files"]);
}
