//! The room that panes get, and code as it was written in them.

use crossterm::event::{MouseButton, MouseEventKind};

use super::{User, lfe, program, sample};

/// The column at which a pane's title starts, and its row.
fn corner(user: &mut User, title: &str) -> (u16, u16) {
    let screen = user.text();
    let found = screen
        .lines()
        .zip(0..)
        .find_map(|(line, row)| Some((line[..line.find(title)?].chars().count() as u16, row)));
    found.unwrap_or_else(|| panic!("no {title} in\n{screen}"))
}

#[test]
fn keys_and_the_mouse_move_the_borders_and_the_environments_stay_side_by_side() {
    let mut user = sample("shapes.lfe");
    let (code, lower) = (corner(user.keys("l"), "┬ Expansion").0, corner(&mut user, " Environment").1);
    assert_eq!(corner(user.keys("WW"), "┬ Expansion").0, code - 8);
    assert_eq!(corner(user.keys("SS"), " Environment").1, lower - 2);
    user.keys("=").mouse(MouseEventKind::Down(MouseButton::Left), code, 4).mouse(
        MouseEventKind::Drag(MouseButton::Left),
        20,
        6,
    );
    assert_eq!(corner(&mut user, "┬ Expansion").0, 20);
    let lower = corner(&mut user, " Environment").1;
    user.mouse(MouseEventKind::Down(MouseButton::Left), 5, lower).mouse(
        MouseEventKind::Drag(MouseButton::Left),
        5,
        23,
    );
    assert_eq!(corner(&mut user, " Environment").1, 17);
    user.keys("{tab}").keys(&"W".repeat(30));
    assert_eq!(corner(&mut user, " Environment").1, corner(&mut user, " $ENV").1);
}

#[test]
fn a_pane_takes_the_room_that_its_neighbours_do_not_need() {
    let names = "a b c d e f g h i";
    let mut user = lfe(&format!(
        "(defmacro m ({names}) 1)\n(m 1 2 3 4 5 6 7 (a-long-name another-long-name the-end) 9)"
    ));
    user.keys("l").sees("*a  1").sees("*i  9").sees("*h  (a-long-name another-long-name the-end)");
}

#[test]
fn long_lines_and_values_scroll_sideways() {
    let far = format!("{}the-far-end", "word ".repeat(14));
    let mut user = lfe(&format!("(defun f (v)\n  (list v)) \n(defun main ()\n  (f '({far}))) ; {far}"));
    user.command("break f")
        .keys("c{tab}z")
        .lacks("the-far-end)")
        .keys(")")
        .sees("the-far-end)")
        .keys("(")
        .lacks("the-far-end)");
    let mut user = lfe(&format!("(defun main ()\n  ;; {far}\n  (list 1))"));
    user.keys("Ghz").sees(";; word").lacks("far-end").keys(")").sees("the-far-end");
}

#[test]
fn running_code_is_shown_as_written_in_every_dialect() {
    for (name, text, status) in [
        (
            "a.lfe",
            "(defun f (x)\n  ;; why\n  (cond ((< x #x10) `(small ,x)) ('true 'large)))\n(f 1)",
            "`(small ,x) gives (small 1)",
        ),
        (
            "a.scm",
            "(define (f x)\n  ;; why\n  (cond ((< x #x10) (list x)) (else 'large)))\n(f 1)",
            "(list x) gives (1)",
        ),
        ("a.oft", "(defn f (x)\n  ;; why\n  (cond (< x 16) (list x) 'large))\n(f 1)", "(list x) "),
    ] {
        program(name, text).sized(200, 50).keys("GI").sees(status).keys("z").sees(";; why").sees("(cond (");
    }
}

#[test]
fn a_function_keeps_its_comments_around_the_expansion_that_runs() {
    let mut user = lfe(
        "(defmacro inc (x) `(+ ,x 1))\n(defun f (n)\n  ;; One more.\n  (list (inc n) #xff)) ; done\n(f 1)",
    );
    user.command("break f").keys("clz").sees(";; One more.").sees("▶   (list (+ n 1) #xff)) ; done");
    user.keys("{esc}")
        .command("hide inc")
        .keys("z")
        .sees("▶   (list (inc n) #xff)) ; done")
        .sees("(inc n) gives 2");
}

#[test]
fn the_count_of_predefined_macros_is_the_same_at_every_step() {
    let mut user = lfe("(defmodule m (export all))\n(defun main () (cond ('true (list 1))))");
    user.sized(200, 50).keys("a");
    let count = |screen: String| {
        screen.lines().find_map(|line| Some(line.split_once("▸ ")?.1.split_once(" predefined")?.0.to_owned()))
    };
    let first = count(user.text());
    assert!(first.is_some());
    (0..6).for_each(|_| assert_eq!(count(user.keys("l").text()), first));
}
