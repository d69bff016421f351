//! What keys, commands and clicks do.

use std::fs;

use crossterm::event::{MouseButton, MouseEventKind};
use ratatui::style::Modifier;
use tempfile::TempDir;

use super::{User, lfe, program, sample};
use crate::debugger::Request;
use crate::tui::app::Effect;
use crate::tui::settings::Settings;
use crate::tui::theme::Colours;

const NESTED: &str = "\
(defmacro twice (x) `(+ ,x ,x))
(defmacro inc (x) `(+ ,x 1))
(defun f (n)
  (list (twice n) (inc n)))
(defun g (n) (twice (inc n)))";

const COUNTING: &str = "\
(defmacro less (n) `(- ,n 1))
(defun total
  ((0) 0)
  ((n) (+ n (total (less n)))))
(defun main ()
  (io:format \"before~n\")
  (io:format \"sum ~p~n\" (list (total 5))))";

fn saved(folder: &TempDir, text: &str) -> Request {
    fs::write(folder.path().join("a.lfe"), text).unwrap();
    Request::default().for_file(folder.path().join("a.lfe"))
}

#[test]
fn moves_by_step_form_and_number_and_takes_jumps_back() {
    let mut user = lfe(NESTED);
    user.sees("step 0/5").keys("h").sees("this is the start").keys("l{space}{right}").sees("step 3/5");
    user.keys("p").sees("step 1/5").keys("n").sees("step 3/5").keys("G").sees("step 5/5");
    user.command("goto 2").sees("step 2/5").keys("{backspace}").sees("step 5/5");
    user.command("4").sees("step 4/5").keys("o").sees("step 3/5");
}

#[test]
fn enters_a_macros_body_and_leaves_it() {
    let mut user = lfe("(defmacro m (n) (let ((k (* n 2))) `(list ,k)))\n(defun f () (m 21))");
    user.keys("li").sees("Macro body").sees("step 1/1 · body 1/").keys("ll").sees("*k  42");
    user.keys("o").sees("Expansion").sees("(list 42)").lacks("body");
}

#[test]
fn hides_and_shows_macros() {
    let mut user = lfe(NESTED);
    user.keys("lH").sees("/3").sees("and 1 hidden").command("show twice").sees("/5");
    user.keys("a").sees("all shown").keys("gl").sees("define-macro").keys("a").sees("/5");
    user.command("hide nothing").sees("there is no macro `nothing`");
}

#[test]
fn stops_at_breakpoints_in_both_directions() {
    let mut user = lfe(COUNTING);
    user.command("break total if (== n 3)").keys("c").sees("*n  3").keys("G").sees("sum 15");
    user.keys("C").sees("*n  3").sees("before").lacks("sum 15");
    user.keys("B")
        .sees("● total if (== n 3)")
        .keys("{enter}")
        .sees("none;")
        .keys("{esc}c")
        .sees("no breakpoint is set");
    user.keys("glb").sees("● 1").keys("GC").sees("step 1/").command("delete").lacks("● 1");
}

#[test]
fn breaks_on_a_line_chosen_in_source() {
    let mut user = lfe(COUNTING);
    user.keys("{shift-tab}jjb").sees("breakpoint set on line 6").keys("c").sees("● 6▶");
}

#[test]
fn evaluates_in_the_picked_frame_and_recalls_the_line() {
    let mut user = lfe(COUNTING);
    user.command("break total if (== n 3)").keys("c").command("eval (* n 100)").sees("⇒ 300");
    user.keys("1j:{up}{enter}").sees("⇒ 400").command("eval (oops)").sees("oops/0");
    user.command("(lists:seq 1 90)").sees("Eval").sees("⇒ (1 2 3");
}

#[test]
fn an_endless_evaluation_stops_on_escape_and_changes_nothing() {
    let mut user = lfe(COUNTING);
    let before = user.keys("l").text();
    user.send(":eval (fletrec ((f () (f))) (f)){enter}").sees("evaluating").keys("{esc}").sees("stopped");
    assert_eq!(user.keys("{esc}").text(), before);
}

#[test]
fn a_watch_follows_the_cursor() {
    let mut user = lfe(COUNTING);
    user.command("watch (* n n)")
        .command("break total")
        .keys("c")
        .sees("(* n n) ⇒ 25")
        .keys("c")
        .sees("⇒ 16");
    user.command("unwatch").lacks("(* n n)");
}

#[test]
fn jumps_from_running_code_to_the_step_that_made_it() {
    lfe(COUNTING)
        .command("break total")
        .keys("cl")
        .sees("(- n 1) gives 4")
        .keys("m")
        .sees("step 1/")
        .sees("(less n)");
}

#[test]
fn keys_typed_during_a_motion_wait_their_turn() {
    let text = "(defun f ((0) 0) ((n) (f (- n 1))))\n(defun main () (f 100000) (list 'over))";
    let mut user = lfe(text);
    user.command("break f if (== n 90000)")
        .send("c")
        .sees("running…")
        .keys(":eval (+ n 1){enter}")
        .sees("⇒ 90001");
}

#[test]
fn expands_and_collapses_by_hand() {
    let mut user = lfe(NESTED);
    user.keys("]x").sees("(+ n 1)").sees("(twice n)").sees("out of order").sees("step 0/5");
    user.keys("X").lacks("(+ n 1)").keys("[x").sees("(+ n n)").lacks("out of order");
}

#[test]
fn expands_by_hand_with_the_local_macro() {
    let mut user = lfe("(defmacro m () ''outer)\n(defun f () (list (m) (macrolet ((m () ''inner)) (m))))");
    user.keys("]]]x").sees("+›").sees("'inner)))");
}

#[test]
fn goes_to_a_definition_and_to_a_use() {
    let mut user = lfe(NESTED);
    user.keys("ll").keys("d").sees("2▶").sees("inc is defined at test.lfe:2");
    user.keys("u").sees("3 uses").keys("jjj{enter}").sees("step 5/5");
}

#[test]
fn says_why_a_call_is_not_expanded() {
    lfe("(defun f () (later 1))\n(defmacro later (x) x)").click("(later 1)").keys("w").sees("defined later");
}

#[test]
fn folds_code_and_opens_values() {
    let mut user = sample("shapes.lfe");
    user.keys("l{enter}").sees("(if …)").keys("{enter}").lacks("(if …)");
    let mut user =
        lfe("(defmacro m (x) 1)\n(m (a-first-long-name a-second-long-name a-third-long-name the-end))");
    user.keys("l{tab}").lacks("x  ▾").keys("{enter}z").sees("x  ▾").sees("the-end)");
}

#[test]
fn the_cursor_reveals_the_forms_around_a_deep_step() {
    let mut user =
        lfe("(defmacro nest ((list 0) ()) ((list n) `(cons ,n (nest ,(- n 1)))))\n(defun f () (nest 20))");
    user.keys("G")
        .sees("levels in")
        .lacks("(defun f ()  ")
        .keys(&"^".repeat(22))
        .sees("›(defun f ()")
        .lacks("levels in");
}

#[test]
fn searches_names_and_code() {
    let mut user = lfe(NESTED);
    user.keys("/inc{enter}").sees("step 2/5").keys(";").sees("step 3/5").keys("{ctrl-p}").sees("step 2/5");
    user.keys("/zebra{enter}").sees("no step matches");
}

#[test]
fn the_tree_folds_and_jumps() {
    let mut user = lfe(NESTED);
    user.keys("t").sees("step 2 ·").keys("h").lacks("step 2 ·").keys("jjh").lacks("step 4 ·");
    user.keys("lj{enter}").sees("step 4/5").keys("t/twice{enter}").sees("Steps").sees("step 1/5");
}

#[test]
fn going_to_a_hidden_step_shows_its_macro_in_the_tree_too() {
    lfe(NESTED)
        .command("macro defun")
        .keys("{enter}")
        .sees("shown now")
        .keys("t")
        .sees("7 expansion steps")
        .sees("(defun g");
}

#[test]
fn the_help_scrolls_and_leaves_the_step_alone() {
    lfe(NESTED)
        .keys("?G")
        .sees("Signs")
        .keys("g{pagedown}")
        .sees("Jumping")
        .keys("?")
        .sees("step 0/5")
        .sees("$ENV");
}

#[test]
fn entering_a_function_marks_its_parameters() {
    let mut user = program("a.scm", "(define (twice n) (* n 2))\n(twice 4)");
    user.command("break twice").keys("cy");
    assert_eq!(user.app.next_effect(), Some(Effect::Copy("(twice n)".into())));
}

#[test]
fn the_palette_completes_actions_macros_and_themes() {
    let mut user = lfe(NESTED);
    user.command("nxtfrm").sees("step 1/5").command("twi").sees("Uses").keys("{esc}");
    user.keys(":theme hc{tab}")
        .sees(":theme high-contrast")
        .keys("{esc}")
        .command("frobnicate")
        .sees("no command");
    user.command("q");
    assert_eq!(user.app.next_effect(), Some(Effect::Quit));
}

#[test]
fn moves_between_findings() {
    let mut user =
        lfe("(defmacro two (x) `(+ ,x ,x))\n(defun f () (two (io:format \"!\")))\n(defun g () (two))");
    user.sees("✗ 1 error")
        .keys("f")
        .sees("1 of 2")
        .sees("step 1/")
        .keys("f")
        .sees("2 of 2")
        .keys("F")
        .sees("1 of 2");
}

#[test]
fn moves_by_turns_and_goes_on_past_the_limit() {
    let mut user = lfe(
        "(defmacro a ((list 0) 0) ((list n) `(b ,(- n 1))))\n(defmacro b (n) `(a ,n))\n(defun f () (a 40))",
    );
    user.sees("↻ 1 loop").keys(">>>").sees("step 5/").sees("turn 3 of").keys("<").sees("step 3/");
    user.keys("L{enter}").lacks("Loop").keys("G+").lacks("↻").keys("G").sees("step 81/81");
    sample("scheme-capture.scm").keys("L").sees("there is no loop");
}

#[test]
fn the_mouse_selects_scrolls_and_drags() {
    let mut user = lfe(NESTED);
    user.keys("z").click("inc n)))").keys("y");
    assert_eq!(user.app.next_effect(), Some(Effect::Copy("inc".into())));
    user.keys("{esc}{esc}");
    user.click("→ step")
        .sees("step 1/5")
        .mouse(MouseEventKind::Down(MouseButton::Left), 1, 21)
        .sees("step 0/5");
    user.mouse(MouseEventKind::Drag(MouseButton::Left), 79, 10).sees("step 5/5");
    sample("shapes.lfe").lacks(" 15 ").mouse(MouseEventKind::ScrollUp, 9, 5).sees(" 15 ");
}

#[test]
fn copies_the_selection() {
    let mut user = lfe(NESTED);
    user.keys("]y");
    assert_eq!(user.app.next_effect(), Some(Effect::Copy("(inc n)".into())));
}

#[test]
fn writes_the_program_and_asks_before_it_overwrites() {
    let folder = TempDir::new().unwrap();
    let (path, mut user) = (folder.path().join("out.lfe"), lfe(NESTED));
    let (write, written) = (format!("write {}", path.display()), || fs::read_to_string(&path).unwrap());
    user.keys("l").command(&write).sees("wrote");
    assert!(written().contains("(list (+ n n) (inc n))"));
    user.keys("l").command(&write).sees("overwrite it?").keys("n");
    assert!(written().contains("(list (+ n n) (inc n))"));
    user.command(&write).keys("y");
    assert!(written().contains("(list (+ n n) (+ n 1))"));
    user.command(&format!("open {}", path.display())).sees("out.lfe").sees("step 0/3");
}

#[test]
fn a_reload_keeps_the_step_and_the_breakpoints() {
    let folder = TempDir::new().unwrap();
    let mut user = User::new(Some(saved(&folder, NESTED)));
    user.command("break inc").command("goto 3");
    saved(&folder, &NESTED.replace("(defun f", "(defun e () (inc 0))\n(defun f"));
    user.keys("r").sees("step 4/6").sees("1 form changed").sees("~ 3").keys("c").sees("step 5/6");
}

#[test]
fn generated_code_is_told_apart_by_its_step_and_without_colour() {
    let buffer = lfe(NESTED).keys("llz").buffer();
    let sums: Vec<_> =
        buffer.content.windows(2).filter(|it| (it[0].symbol(), it[1].symbol()) == ("(", "+")).collect();
    let [first, .., second] = &sums[..] else { panic!("two sums are on screen") };
    assert_ne!(first[1].fg, second[1].fg);
    assert!(first[1].modifier.contains(Modifier::ITALIC));
}

#[test]
fn every_theme_loads_and_a_broken_one_names_its_line() {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("themes")).unwrap();
    let mistakes = [
        ("a", "\ninherits = \"a\""),
        ("b", "[styles]\nkeywrod = \"red\""),
        ("c", "[palette]\npage = \"#12\""),
        ("d", "\nversion = 2"),
    ];
    let mut settings = Settings::load(Some(folder.path().into()), Colours::True).0;
    settings.theme_names().iter().for_each(|name| settings.use_theme(name).unwrap());
    for (name, text) in mistakes {
        fs::write(folder.path().join(format!("themes/{name}.toml")), text).unwrap();
        assert!(settings.use_theme(name).unwrap_err().contains(&format!("{name}.toml:2: ")));
    }
}

#[test]
fn the_examples_in_the_manual_are_accepted() {
    let example = |page: &'static str| page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("themes")).unwrap();
    fs::write(folder.path().join("config.toml"), example(include_str!("../../../docs/keys.md"))).unwrap();
    fs::write(folder.path().join("themes/own.toml"), example(include_str!("../../../docs/themes.md")))
        .unwrap();
    let (mut settings, mistake) = Settings::load(Some(folder.path().into()), Colours::True);
    assert_eq!((mistake, settings.use_theme("own")), (None, Ok(())));
    User::with(Some(Request::default().for_text("a.lfe", NESTED)), settings).keys("sl").sees("step 1/5");
}

#[test]
fn an_empty_or_unreadable_program_still_has_a_screen() {
    lfe("").sees("step 0/0").keys("lGiotwxLMf").sees("$ENV");
    lfe("(defun f (").sees("✗ 1 error").keys("G").sees("✗");
    program("a.scm", "(display \"open").keys("G").sees("✗");
}

#[test]
fn the_output_shows_the_end_of_a_long_line() {
    program("a.scm", "(display (make-string 3000 #\\x))\n(display (* 111 111))").keys("G2").sees("x12321");
}

#[test]
fn output_that_is_empty_or_vast_is_not_copied() {
    let mut user =
        program("a.scm", "(define s (make-string 20000 #\\x))\n(do ((i 0 (+ i 1))) ((= i 40)) (display s))");
    user.keys("2y").sees("nothing here to copy").keys("Gy").sees("too large");
    assert_eq!(user.app.next_effect(), None);
}

#[test]
fn a_breakpoint_in_another_file_is_not_marked_in_this_one() {
    lfe(NESTED).command("break st.lfe:2").lacks("● 2").command("break test.lfe:2").sees("● 2");
}

#[test]
fn a_body_that_waits_has_no_limit_to_go_past() {
    let mut user = lfe("(defmacro m () (receive (x x)))\n(m)");
    user.keys("L").sees("was running for (m)").lacks("Go on past").keys("+").sees("no limit stopped");
}

#[test]
#[cfg(unix)]
fn a_device_is_neither_opened_nor_written() {
    for command in ["open /dev/null", "write /dev/null"] {
        lfe(NESTED).command(command).sees("is a pipe or a device").sees("step 0/5");
    }
}

#[test]
fn a_broken_theme_leaves_the_users_keys_standing() {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("themes")).unwrap();
    fs::write(folder.path().join("themes/own.toml"), "version = 2").unwrap();
    fs::write(folder.path().join("config.toml"), "theme = \"own\"\n[keys]\ntoggle-breakpoint = \"s\"")
        .unwrap();
    let (settings, mistake) = Settings::load(Some(folder.path().into()), Colours::True);
    assert!(mistake.unwrap().contains("own.toml:1: "));
    User::with(Some(Request::default().for_text("a.lfe", NESTED)), settings).keys("B").sees("none; s or");
}
