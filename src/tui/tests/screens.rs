//! Snapshots of whole screens.

use super::{User, lfe, program, sample};
use crate::debugger::Request;

const FAILING: &str = "\
(defmacro positive (n)
  (if (> n 0) n (error (tuple 'not-positive n))))
(defmacro outer (n) `(list (positive ,n)))
(defun f () (outer -2))";

const CRASHING: &str = "\
(defun share (total people) (div total people))
(defun split (bill)
  (let ((guests 0))
    (list (share bill guests))))
(defun main ()
  (io:format \"splitting~n\")
  (list (split 90)))";

const WIDE_CHARACTERS: &str = "\
;; 挨拶 cafe\u{301} \x1b[31m
(defmacro 挨拶 (名前) `(list \"こんにちは、世界のみなさん\" ,名前))
(defun f (e\u{301}) (挨拶 e\u{301}))";

macro_rules! screens {
    ($($name:ident: $user:expr;)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
                insta::assert_snapshot!(stringify!($name), $user.text());
            });
        }
    )*};
}

fn including_itself() -> User {
    let cycle = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/check/loops/include-cycle/main.lfe");
    User::new(Some(Request::default().for_file(cycle)))
}

screens! {
    start: sample("shapes.lfe");
    expansion: sample("shapes.lfe").keys("l");
    expansion_wide: sample("shapes.lfe").sized(200, 50).keys("ll");
    expansion_tall: sample("shapes.lfe").sized(100, 40).keys("ll");
    all_macros: sample("shapes.lfe").keys("la");
    macro_body: sample("compile-time.lfe").keys("}ii");
    local_macro: sample("environment.lfe").keys("G{{");
    deeply_nested: lfe("(defmacro nest ((list 0) ()) ((list n) `(cons ,n (nest ,(- n 1)))))\n(defun f () (nest 50))").command("40");
    beside: sample("shapes.lfe").keys("lv");
    zoomed: sample("shapes.lfe").keys("l{shift-tab}z");
    error: lfe(FAILING).keys("G");
    warning: sample("capture.lfe").sized(110, 30).keys("l");
    exception: lfe(CRASHING).keys("G");
    picked_frame: lfe(CRASHING).keys("G1j");
    processes: lfe("(defun main () (spawn (lambda () (receive (m m)))) (! (self) 'hello) (list 1))").keys("Ghh");
    where_from: sample("capture.lfe").keys("ljj.w");
    findings: sample("capture.lfe").keys("!j");
    tree: sample("shapes.lfe").keys("llt");
    macro_table: lfe("(defmacro m ((list) 0) ((list a) `(f ,a)))\n(defmacro idle () 1)\n(defun f (a) (m (m a)))").keys("M");
    uses: sample("shapes.lfe").keys("lu");
    palette: sample("shapes.lfe").keys(":al");
    help: sample("shapes.lfe").sized(200, 50).keys("?");
    picker: User::new(None).sized(100, 40).keys("j");
    too_small: sample("shapes.lfe").sized(30, 5);
    wide_characters: lfe(WIDE_CHARACTERS).keys("l");

    loop_cycle: sample("endless.lfe").keys("L");
    loop_growth: sample("endless.lfe").sized(100, 36).keys("GL");
    loop_limit: lfe("(defmacro down ((list 0) 0) ((list n) `(down ,(- n 2))))\n(defun f () (down 7))").keys("L");
    loop_size: lfe("(defmacro grow ((list 0 e) e) ((list n e) `(grow ,(- n 1) (tuple ,e ,e))))\n(grow 50 x)").keys("L");
    loop_transformer: lfe("(eval-when-compile (defun spin (x) (spin x)))\n(defmacro m (x) (spin x))\n(m 1)").keys("L");
    loop_include: including_itself().keys("L");

    scheme_hygiene: sample("scheme-capture.scm").command("break swap!").keys("c");
    scheme_evaluation: program("a.scm", "(define (bump v) (vector-set! v 0 2) v)\n(bump (vector 1))").keys("Gh");
    building_lisp: sample("blisp-macro-values.lisp").keys("}");
    oftlisp: sample("oftlisp-conditionals.oft").keys("l");
}
