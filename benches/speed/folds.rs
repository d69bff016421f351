//! Keys on recordings that fold: ten million steps under a deep stack, and an endless expansion.

use std::path::Path;

use criterion::Criterion;

use super::terminal::Stepper;
use super::{END, latency, travel};

/// Each round goes 50,000 calls deep.
const RECURSION: &str = "\
(defmacro less (n) `(- ,n 1))
(defun sum ((0) 0) ((n) (+ n (sum (less n)))))
(defun rounds ((0) 0) ((n) (+ (sum 50000) (rounds (less n)))))
(defun main () (rounds 40))";

const GROWTH: &str = "\
(defmacro power ((list x 0) 1) ((list x n) `(* ,x (power ,x (- ,n 1)))))
(defun cube (x) (power x 3))";

/// Times a key that turns something on, which `text` shows, and then off again.
fn toggle(criterion: &mut Criterion, stepper: &mut Stepper, name: &str, key: &str, text: &str) {
    let mut is_on = false;
    latency(criterion, name, || {
        is_on = !is_on;
        stepper.press_for(key, |screen| screen.contains(text) == is_on)
    });
    if is_on {
        stepper.press_for(key, |screen| !screen.contains(text));
    }
}

pub fn folds(criterion: &mut Criterion) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("folds");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("recursion.lfe"), RECURSION).unwrap();
    std::fs::write(folder.join("growth.lfe"), GROWTH).unwrap();
    travel(criterion, &folder, "recursion.lfe");

    let mut stepper = Stepper::open(&folder, "recursion.lfe");
    stepper.press(END, |count| count.number == count.total && !count.is_open);
    stepper.jump(5_150_000);
    toggle(criterion, &mut stepper, "recursion.lfe core forms", "A", "define-function");

    let mut stepper = Stepper::open(&folder, "growth.lfe");
    stepper.press(END, |count| count.number == count.total && !count.is_open);
    toggle(criterion, &mut stepper, "growth.lfe tree", "t", "expansion steps");
    toggle(criterion, &mut stepper, "growth.lfe uses", "u", "100,000 uses");
}
