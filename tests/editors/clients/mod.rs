//! Both servers with real clients, set up as `docs/editors.md` says.

use std::path::Path;
use std::time::Duration;

use assert_cmd::Command;

use crate::support::folder;

/// The manual's first block of code in a language.
fn set_up(language: &str) -> &'static str {
    let (_, rest) = include_str!("../../../docs/editors.md").split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0
}

/// Runs a client among these files with `macrowalk` on its path, and gives what it printed.
fn printed(words: &str, files: &[(&str, &str)]) -> String {
    let (folder, words) = (folder(files), shlex::split(words).unwrap());
    let binaries = Path::new(env!("CARGO_BIN_EXE_macrowalk")).parent().unwrap();
    let mut client = Command::new(&words[0]);
    client
        .args(&words[1..])
        .current_dir(folder.path())
        .env("HOME", folder.path())
        .timeout(Duration::from_secs(600));
    client.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
    client.env("NODE_PATH", concat!(env!("CARGO_MANIFEST_DIR"), "/editors/vscode/node_modules"));
    String::from_utf8(client.assert().success().get_output().stdout.clone()).unwrap()
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_a_finding_and_a_hover_and_replaces_the_call() {
    let files =
        [("a.lfe", crate::lsp::TRAP), ("setup.lua", set_up("lua")), ("test.lua", include_str!("neovim.lua"))];
    let text = printed("nvim --headless --clean -n -c 'luafile test.lua'", &files);
    assert!(
        text.starts_with("multiple-evaluation\n") && text.contains("```lisp\n(* (make_ref) (make_ref))\n```"),
        "{text}"
    );
    assert!(text.ends_with("\n(defun f () (* (make_ref) (make_ref)))\n"), "{text}");
}

#[test]
#[ignore = "needs Emacs and Eglot"]
fn eglot_follows_an_edit_and_shows_a_hover_and_a_definition() {
    let program = "(define-syntax twice (syntax-rules () ((_ x) (+ x x))))\n(list \"😀\" (twice 2)";
    let files = [("a.scm", program), ("setup.el", set_up("elisp")), ("test.el", include_str!("eglot.el"))];
    let text = printed("emacs --batch -f package-initialize -l test.el", &files);
    assert!(text.contains("(+ 2 2)") && text.ends_with("defined at 1:15\n"), "{text}");
}

#[test]
#[ignore = "needs Node, and `npm install` in editors/vscode"]
fn microsofts_debug_client_goes_forward_and_back() {
    let text = printed(
        "node test.js",
        &[("a.lfe", crate::dap::PROGRAM), ("test.js", include_str!("debug-client.js"))],
    );
    assert_eq!(text, "breakpoint n=1\nbreakpoint n=2\nbreakpoint n=1\nstep n=1\n");
}
