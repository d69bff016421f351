use super::*;
use crate::dialect::lfe::NOTATION as LFE;
use crate::dialect::oftlisp::notation::NOTATION as OFTLISP;
use crate::dialect::scheme::notation::NOTATION as SCHEME;
use crate::syntax::read_text;
use crate::syntax::tests::read;

fn form(text: &str) -> Term {
    read(&Sources::default(), text, &LFE).unwrap().remove(0)
}

fn text(lines: &[Line]) -> String {
    lines.iter().map(|line| format!("\n{}", line.text())).collect()
}

/// Asserts that the forms are laid out as they are written.
fn check(notation: &'static Notation, width: usize, written: &str) {
    let forms = read(&Sources::default(), written, notation).unwrap();
    let printed: String = forms.iter().map(|form| format!("\n{}", pretty(form, notation, width))).collect();
    assert!(printed == written, "{printed}");
}

#[test]
fn lfe_is_indented_by_its_forms() {
    check(
        &LFE,
        44,
        r#"
(defmacro all-of
  ((list last) last)
  ((cons test more) (when (is_list more))
   `(if ,test (all-of ,@more) 'false)))
(define-function area ()
  (lambda (shape)
    (let ((unit 1)
          (scale (lookup 'scale shape)))
      (case shape
        (`#(square ,side) (* side side))
        (_
         (log "unknown")
         (map 'error 'unknown-shape
              'shape shape
              'scale scale))))))
(try
  (a-function-with-a-long-name
    (first-argument of it)
    (second-argument of it))
  (catch
    ((tuple _ reason _) reason))
  (after (clean-up)))
'(one two three four five six seven eight
  nine ten)
(list "漢字漢字漢字漢字" "漢字漢字漢字漢字"
      "漢字")
(defun f ()
  "Documentation that is longer than a line
  keeps its own lines."
  'ok)"#,
    );
}

#[test]
fn the_other_dialects_have_their_own_forms() {
    check(
        &SCHEME,
        44,
        "
(syntax-rules ()
  ((_ (name ...) body ...)
   (let ((name 0) ...)
     body ...)))
(define (count items)
  (let loop ((rest items)
             (n 0))
    (cond ((null? rest) n)
          (else (loop (cdr rest) (1+ n))))))",
    );
    check(
        &OFTLISP,
        44,
        "
(defn sign (n)
  (cond (< n 0) 'negative
        (> n 0) 'positive
        'zero))",
    );
}

#[test]
fn output_grows_no_faster_than_depth() {
    let deep = (0..90_000).fold(atom!("x"), |inner, _| list![atom!("f"), atom!("a"), inner]);
    let printed = pretty(&deep, &LFE, 40);
    assert!(printed.len() < 90_000 * 80);
    assert!(read_text(&printed, &LFE).unwrap() == [deep]);
}

#[test]
fn another_term_can_be_drawn_in_place_of_the_focus() {
    let term = form("(defun f (x) (if (p x) (all-of a b) 'false))");
    let options = LayoutOptions { focus: &[3, 2], isolates_focus: true, ..LayoutOptions::new(30) };
    let drawn = layout(&term, &LFE, &options);
    assert_eq!(text(&drawn.lines), "\n(defun f (x)\n  (if (p x)\n      (all-of a b)\n      'false))");
    assert_eq!(drawn.node(drawn.focus).lines, 2..=2);

    let drawn = layout(&term, &LFE, &LayoutOptions { focus: &[3], ..options });
    let other = drawn.lines_with_focus_as(&form("(progn (a) (b))"), &LFE, &options);
    assert_eq!(text(&other), "\n  (progn\n    (a)\n    (b)))");
}

#[test]
fn nodes_and_paths_lead_to_each_other() {
    let term = form("(if '(a . b) `(c . ,d) #M(k (g 1)))");
    let drawn = layout(&term, &LFE, &LayoutOptions::new(80));
    for piece in &drawn.lines[0].pieces {
        let path = drawn.path_of(piece.node);
        let part = path.iter().try_fold(&term, |term, index| term.part(*index));
        assert_eq!(part, Some(&drawn.node(piece.node).term));
        assert_eq!(drawn.node_at(&path), piece.node);
        assert_eq!(drawn.contains(drawn.node_at(&[3]), piece.node), path.first() == Some(&3));
    }
    let class_of = |text| drawn.lines[0].pieces.iter().find(|piece| piece.text == text).unwrap().class;
    assert_eq!(
        ["if", "'", "a", "g", "1"].map(class_of),
        [Class::Keyword, Class::Quote, Class::Symbol, Class::Head, Class::Number]
    );
}

#[test]
fn folds_close_and_numbers_appear_as_typed() {
    let sources = Sources::default();
    let term = read(&sources, r"(f (g 1 2) #\a #xFF)", &LFE).unwrap().remove(0);
    let options = LayoutOptions { folded: &[vec![1]], sources: Some(&sources), ..LayoutOptions::new(80) };
    assert_eq!(text(&layout(&term, &LFE, &options).lines), "\n(f (g …) #\\a #xFF)");
}

#[test]
fn a_budget_keeps_the_focus_and_its_neighbours() {
    let within = |term: &Term, focus: &[usize]| {
        let drawn = layout(term, &LFE, &LayoutOptions { focus, budget: 20, ..LayoutOptions::new(24) });
        assert_eq!(drawn.path_of(drawn.focus), focus);
        text(&drawn.lines)
    };
    let long = Term::cons(atom!("list"), Term::list((1..100_000).map(Term::int)));
    assert_eq!(
        within(&long, &[500]),
        "\n(list 1 2 … 492 493 494\n      495 496 497 498\n      499 500 501 502\n      503 504 505 506\n      507 …)"
    );

    let deep = (0..90_000).fold(atom!("x"), |inner, _| list![atom!("f"), inner]);
    assert!(within(&deep, &[1; 90_000]).starts_with("\n… 89993 levels in\n(f (f"));

    let astronomic = (0..200).fold(atom!("x"), |half, _| list![atom!("f"), &half, &half]);
    for focus in [&[][..], &[2; 100]] {
        assert!(within(&astronomic, focus).lines().count() < 100);
    }
}
