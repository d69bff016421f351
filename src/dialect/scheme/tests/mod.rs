mod libraries;
mod transformers;

use std::rc::Rc;

use super::Scheme;
use super::notation::{NOTATION, brief};
use crate::dialect::classic::testing::{Finished, finish};
use crate::machine::{Context, Dialect, Failure, Goal, Limits, Machine, Pause};
use crate::project::Project;
use crate::syntax::read_text;
use crate::term::{Maker, SourceKind, Symbol, Term};

const SWAP: &str =
    "(define-syntax swap! (syntax-rules () ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp)))))";

fn with_goal(goal: Goal, text: &str) -> Finished {
    finish(&Scheme, goal, Limits { depth: 300, fuel: 400_000, ..Limits::default() }, text)
}

/// The output, then a line for each failure.
fn outcome(finished: &Finished) -> String {
    let words = |Failure { fault, .. }: &Failure| match (fault.message(), fault.exception()) {
        (Some(message), _) => message.to_owned(),
        (None, Some((class, reason))) => Scheme.describe(&finished.0, class, reason),
        (None, None) => format!("{:?}", fault.cause()),
    };
    let output = finished.log().output.lines().map(str::to_owned);
    output.chain(finished.log().failures.iter().map(words)).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn runs(text: &str, expected: &str) {
    assert_eq!(outcome(&with_goal(Goal::Run, text)), expected);
}

#[track_caller]
fn expands(text: &str, expected: &[&str]) {
    assert_eq!(with_goal(Goal::Expand, text).program(), expected);
}

fn machine(file: &str, expression: Option<&str>) -> Machine {
    let project = Rc::new(Project::new(None, Vec::new(), Limits::default().file_size));
    let mut context = Context::new(&Scheme, project.clone(), Goal::Run, Limits::default());
    context = context.with_file(Some(project.add_text("test", file, SourceKind::User)));
    context.expression = expression.map(|text| project.add_text("-e", text, SourceKind::User));
    Machine::new(Rc::new(context))
}

#[test]
fn a_procedure_builds_a_conditional_on_another() {
    let text = "(define-macro when (lambda (test . branch) (list 'if test (cons 'begin branch))))
                (define-macro unless (lambda (test . branch) (cons 'when (cons (list 'not test) branch))))
                (unless (full? tank) (fill tank) (close tank))";
    expands(text, &["(if (not (full? tank)) (begin (fill tank) (close tank)))"]);
}

#[test]
fn a_variable_is_renamed_only_where_it_would_capture() {
    expands(&format!("{SWAP} (swap! a b)"), &["(let ((tmp a)) (set! a b) (set! b tmp))"]);
    expands(&format!("{SWAP} (swap! tmp b)"), &["(let ((tmp.1 tmp)) (set! tmp b) (set! b tmp.1))"]);
    expands(
        &format!("{SWAP} (swap! tmp tmp.1)"),
        &["(let ((tmp.2 tmp)) (set! tmp tmp.1) (set! tmp.1 tmp.2))"],
    );
    expands("(lambda (list) `(,list))", &["(lambda (list) (%list list))"]);
    expands("(define if list) (and (if 1) 2)", &["(define if.0 list)", "(if (if.0 1) 2 #f)"]);
}

#[test]
fn marks_are_small_and_shown_where_they_tell_something() {
    let steps =
        with_goal(Goal::Expand, &format!("{SWAP} (swap! a b) (let ((set! 0)) (swap! tmp b))")).steps();
    assert_eq!(steps[0], "(swap! a b) => (let ((tmp₁ a)) (set! a b) (set! b tmp₁))");
    assert_eq!(steps[2], "(swap! tmp b) => (let ((tmp₁ tmp)) (set!₁ tmp b) (set!₁ b tmp₁))");
}

#[test]
fn a_rule_passes_arguments_by_pointer_and_notes_its_clause() {
    let finished = with_goal(
        Goal::Expand,
        "(define-syntax m (syntax-rules () ((_) 0) ((_ x y ...) (f x)))) (m (g 1) 2 3)",
    );
    let step = &finished.log().steps[0];
    let after = step.after.as_ref().unwrap();
    assert!(after.nth(1).unwrap().is_same(step.before.nth(1).unwrap()));
    assert!(matches!(after.origin().maker(), Maker::Step(_)) && after.origin().pos().is_some());
    assert_eq!((step.clause, brief(&step.misses[0].pattern)), (Some(1), "(_)".to_owned()));
    assert_eq!(step.bindings.values().iter().map(brief).collect::<Vec<_>>(), ["(g 1)", "(2 3)"]);
}

#[test]
fn the_steps_at_their_paths_give_the_emitted_form() {
    let text = "(define (f x)
                  (define (early) (twice x))
                  (define-macro (twice e) `(begin ,e ,e))
                  (define-syntax inc! (syntax-rules () ((_ v) (set! v (+ v 1)))))
                  (let* ((y (or x 1))) (twice (inc! y)) (cond ((assv y x) => cdr) (else `(,y)))))";
    let finished = with_goal(Goal::Expand, text);
    assert_eq!(finished.replayed(), finished.program());
}

#[test]
fn an_expansion_reads_back_and_runs_alike() {
    for text in [
        include_str!("../../../../tests/cases/scheme/hygiene-corners.scm"),
        include_str!("../../../../tests/cases/scheme/bodies.scm"),
        include_str!("../../../../tests/cases/scheme/lexical-macros.scm"),
        include_str!("../../../../tests/cases/scheme/shadowed-keywords.scm"),
        include_str!("../../../../tests/cases/scheme/introduced-definitions.scm"),
        include_str!("../../../../tests/cases/scheme/definitions-in-order.scm"),
        include_str!("../../../../tests/cases/scheme/continuations.scm"),
        include_str!("../../../../tests/cases/scheme/mutation.scm"),
    ] {
        runs(&with_goal(Goal::Expand, text).program().join("\n"), &outcome(&with_goal(Goal::Run, text)));
    }
}

#[test]
fn mistakes_are_named() {
    runs("(if)", "malformed `if`: (if)");
    runs("(lambda (x x) x)", "`x` is bound twice in one form");
    runs("(if 1 (define x 2))", "`define` stands where an expression must");
    runs("(f . 1)", "a call cannot be a dotted list: (f . 1)");
    runs("(import (my library))", "cannot find the library (my library)");
    runs("(define-macro m 5)", "the macro `m` needs a procedure, not 5");
    runs("(define-macro (m a b) a) (m 1)", "(m a b) takes 2 arguments, but got 1");
    runs(
        "(define-syntax m (syntax-rules () ((_ a ...) a)))",
        "`a` needs as many ellipses as it has in the pattern",
    );
    runs(
        "(define-syntax m (syntax-rules () ((_ a) (a ...))))",
        "nothing in a can repeat for the ellipsis after it",
    );
    runs("(letrec ((a b) (b 1)) a)", "`b` is used before its definition has run");
    runs("(define-record-type t (t a) t? (a x) (a y))", "`a` is bound twice in one form");
    runs("(set! nowhere 1)", "unbound variable: nowhere");
    runs("(map car '(1))", "expected a pair, but got 1");
    runs("(raise (list 1 \"a\"))", "uncaught exception: (1 \"a\")");
    runs("(sqrt -1)", "complex numbers are not supported, so there is no result for -1");
    runs(
        "(guard (e (#t 0)) (system \"ls\"))",
        "`system` is not available: a program cannot reach files, processes or the network",
    );
    runs(
        "(define k #f) (define-macro (m) (k 1)) (call/cc (lambda (c) (set! k c))) (m)",
        "a continuation cannot jump into or out of a macro's expansion",
    );
}

#[test]
fn what_is_too_large_is_refused() {
    let too_large = "the result would take more than 512 MiB, the limit for one value";
    runs("(make-vector 10000000000)", too_large);
    runs("(make-string 10000000000)", too_large);
    runs("(iota 10000000000)", too_large);
    runs("(iota 1000000 (expt 2 100000))", too_large);
    runs(
        "(symbol->string (string->symbol (apply string-append (make-list 99 (make-string 1000000)))))",
        too_large,
    );
    runs(
        "(/ (expt 3 700000) (expt 2 1100000))",
        "both numbers have more than 1048576 bits, the limit for a fraction or a common divisor",
    );
    runs(
        "(eval (do ((i 0 (+ i 1)) (x 0 (list '+ x x))) ((= i 100) x)))",
        "`eval` got more than 10000000 nodes; --max-size raises the limit",
    );
    let too_long = "the result would have more than 16777216 bits, the limit for a number";
    runs("(expt 10 10000000000)", too_long);
    runs("(expt 3 11000000)", too_long);
    runs("(string->number (string-append \"-\" (make-string 6000000 #\\7)))", too_long);
    runs("(apply string-ci=? (make-list 9999 (make-string 1000000)))", too_large);
    runs(
        "(define s (make-string 99999)) (string-set! s 0 #\\a) (apply string-append (make-list 99999 s))",
        too_large,
    );
    let text = "(define-macro (m) (cons 'syntax-error (make-list 99999 (make-string 999999 #\\a)))) (m)";
    assert_eq!(outcome(&finish(&Scheme, Goal::Run, Limits::default(), text)).len(), 4000);
}

#[test]
fn a_failure_stops_evaluation_but_not_expansion() {
    let text = "(car 0) (display 1) (define (helper) 2) (define-macro (m) (helper)) (m)";
    runs(text, "expected a pair, but got 0");
    assert_eq!(with_goal(Goal::Run, text).program().last().unwrap(), "2");
    assert!(with_goal(Goal::Expand, text).log().failures.is_empty());
    runs("(dynamic-wind list exit (lambda () (display 1))) (display 2)", "1");
}

#[test]
fn expansion_gets_past_a_program_that_does_not_end() {
    let finished = with_goal(Goal::Expand, "(let spin () (make-vector 999) (spin)) (define-macro (m) 1) (m)");
    assert_eq!((outcome(&finished), finished.program().last().unwrap().as_str()), (String::new(), "1"));
}

#[test]
fn endless_expansions_are_told_apart() {
    runs("(define-syntax m (syntax-rules () ((_ x) (f (m x))))) (m 1)", "Endless(Cycle { period: 1 })");
    runs("(define-syntax m (syntax-rules () ((_ x) (m (x))))) (m 1)", "Endless(Depth)");
    runs("(define-macro (m) (let spin () (spin))) (m)", "Endless(Fuel)");
    runs("(define n 0) (define-macro (m) (set! n (+ n 1)) (if (< n 9) '(m) n)) (display (m))", "9");
}

#[test]
fn circular_data_prints_compares_and_is_no_code() {
    let ring = "(define (ring . items) (set-cdr! (last-pair items) items) items)";
    runs(&format!("{ring} (write (list (ring 1 2) (ring 3)))"), "(#0=(1 2 . #0#) #1=(3 . #1#))");
    runs("(define v (vector 1 2)) (vector-set! v 0 v) (display v)", "#0=#(#0# 2)");
    runs("(let ((x (list 1))) (write (list x x)) (write-shared (list x x)))", "((1) (1))(#0=(1) #0#)");
    runs(
        &format!("{ring} (write (map equal? (list (ring 1) (ring 1)) (list (ring 1 1) (ring 1 2))))"),
        "(#t #f)",
    );
    runs(&format!("{ring} (length (ring 1 2))"), "expected a proper list, but got (1 2 . #<cycle>)");
    runs(&format!("{ring} (define-macro (m) (ring 1)) (m)"), "a circular list or vector cannot be code");
}

#[test]
fn cyclic_garbage_is_collected() {
    let finished = with_goal(
        Goal::Run,
        "(define kept (vector 0)) (vector-set! kept 0 kept)
         (do ((i 0 (+ i 1))) ((= i 20000))
           (let ((pair (list i)) (self #f) (k #f))
             (set-cdr! pair pair)
             (set! self (lambda () self))
             (set! k (call/cc values))))
         (define p (make-parameter 0))
         (do ((i 0 (+ i 1))) ((= i 6000))
           (let ((k #f))
             (define (get . values) k)
             (guard (e (#t k))
               (parameterize ((p get))
                 (dynamic-wind list (lambda () (call-with-values (lambda () (set! k (call/cc list))) get)) get)))))
         (display (eq? kept (vector-ref kept 0)))",
    );
    assert_eq!(outcome(&finished), "#t");
    assert!(finished.0.store.len() < 3000);
}

#[test]
fn deep_nesting_needs_no_native_stack() {
    let nested = |open: &str, middle: &str, close: &str| open.repeat(20_000) + middle + &close.repeat(20_000);
    let deeply =
        |text: String| outcome(&finish(&Scheme, Goal::Run, Limits::default(), &format!("(display {text})")));
    assert_eq!(deeply(nested("(+ 1 ", "0", ")")), "20000");
    assert_eq!(deeply(nested("(let ((x 1)) ", "x", ")")), "1");
    assert_eq!(deeply(nested("(and 1 ", "2", ")")), "2");
    assert_eq!(deeply(format!("`{}", nested("(", ",(+ 1 2)", ")"))), nested("(", "3", ")"));
}

#[test]
fn a_port_reads_data_of_any_length() {
    let text = format!(
        "{} \"{}\" ({}) #|{}|# end",
        "a".repeat(64),
        "é".repeat(99),
        "1 ".repeat(500),
        " ".repeat(300)
    );
    let program = format!(
        "(define p (open-input-string {text:?})) (define (next) (read p))
         (display (string-length (symbol->string (next)))) (display (string-length (next)))
         (display (length (next))) (display (next)) (display (next))"
    );
    runs(&program, "6499500end#<eof>");
}

#[test]
fn an_expression_prints_its_values() {
    let mut machine = machine("(define (f) (values \"a\" 2))", Some("(f) (if #f #f)"));
    assert_eq!(machine.run(u64::MAX, u64::MAX), Pause::Halted);
    assert_eq!(machine.take_output(), "\"a\"\n2\n");
}

#[test]
fn a_checkpoint_keeps_what_was_mutated_later() {
    let mut ahead = machine(include_str!("../../../../samples/scheme-time-travel.scm"), None);
    let tries = |machine: &Machine| {
        machine.globals.get(Symbol::new("tries")).map(|it| brief(&machine.store.snapshot(it)))
    };
    let mut visited = Vec::new();
    while ahead.run(ahead.tick() + 1, u64::MAX) == Pause::Arrived {
        visited.push((ahead.checkpoint(), tries(&ahead)));
    }
    assert_eq!(ahead.take_output(), "(3 5 after 4 tries)\n");
    for (mut checkpoint, then) in visited {
        assert_eq!(tries(&checkpoint), then);
        checkpoint.run(u64::MAX, u64::MAX);
        assert_eq!((checkpoint.tick(), tries(&checkpoint)), (ahead.tick(), tries(&ahead)));
    }
}

#[test]
fn the_prompt_sees_a_step_and_its_records() {
    let mut ahead = machine(
        "(define-record-type box (box x) box? (x x x!)) (define (f when) (x! when 2) (car when)) (f (box 1))",
        None,
    );
    while ahead.event().is_none_or(|event| brief(&event.site.form) != "(car when)") {
        assert_eq!(ahead.run(ahead.tick() + 1, u64::MAX), Pause::Arrived);
    }
    let (env, scope) = (ahead.event().unwrap().env.clone(), ahead.scope.clone());
    let form: Term = read_text("(and when `(,when))", &NOTATION).unwrap().remove(0);
    let mut fork = ahead.fork(|fork| Scheme.evaluate(fork, &form, &env, &scope));
    assert_eq!(fork.run(u64::MAX, u64::MAX), Pause::Halted);
    assert_eq!(brief(&fork.store.snapshot(fork.result().unwrap())), "(#<box x: 2>)");
}

/// `item` so many times, with its number for each `@`.
fn numbered(count: usize, item: &str) -> String {
    (0..count).map(|n| item.replace('@', &n.to_string())).collect()
}

#[test]
fn wide_forms_take_linear_work() {
    let programs: [fn(usize) -> String; 7] = [
        |n| format!("(display (guard (e {} (else 1)) (raise 0)))", numbered(n, "(#f @)")),
        |n| format!("(display (let*-values ({0}) (let-values ({0}) 1)))", numbered(n, "((a) @)")),
        |n| {
            format!(
                "(define-syntax m (syntax-rules ({}) ((_ {1}) '({1})))) (display 1)",
                numbered(n, "l@ "),
                numbered(n, "a@ ")
            )
        },
        |n| {
            format!(
                "(define-record-type t (make {}) t? {}) (display 1)",
                numbered(n, "a@ "),
                numbered(n, "(a@)")
            )
        },
        |n| format!("(let ({}) (list {}) (display a1))", numbered(n, "(a@ @)"), numbered(n, "a@ ")),
        |n| format!("(do ((l (iota {n}) (cdr l))) ((null? l) (display 1)) (list-head l 1))"),
        |n| {
            format!("(define a (make-string {n} #\\é)) (define b (string-copy a))
                     (do ((i 0 (+ i 1))) ((= i {n}) (display 1)) (string-ref a i) (string-ref b (- {n} i 1)))")
        },
    ];
    for program in programs {
        let fuel = |count| {
            let finished = finish(&Scheme, Goal::Run, Limits::default(), &program(count));
            assert_eq!(outcome(&finished), "1");
            finished.0.fuel_spent()
        };
        assert!(fuel(4000) < 5 * fuel(1000), "{}", program(1));
    }
}

#[test]
fn a_long_string_is_indexed_in_any_order() {
    let text = format!(
        "(define s {:?}) (for-each (lambda (i) (display (string-ref s i))) '(150 151 149 299 3 0 2))
         (display (substring s 298)) (display (substring s 300))",
        "aé日".repeat(100)
    );
    runs(&text, "aé日日aa日é日");
}

#[test]
fn ellipses_that_repeat_nothing_count_towards_the_size() {
    let rule = "(define-syntax m (syntax-rules () ((_ (a ...) ((b ...) ...)) '((a b ... ...) ...))))";
    let text = format!("{rule} (m ({}) ({}))", numbered(200, "@ "), numbered(200, "()"));
    let finished = finish(&Scheme, Goal::Run, Limits { size: 10_000, ..Limits::default() }, &text);
    assert_eq!(outcome(&finished), "Endless(Size)");
}

#[test]
fn distinct_variables_are_found_under_thousands_of_frames() {
    let text = format!(
        "(let* ({}) (display (equal? (list {}) (iota 3000))))",
        numbered(3000, "(a@ @)"),
        numbered(3000, "a@ ")
    );
    assert_eq!(outcome(&finish(&Scheme, Goal::Run, Limits::default(), &text)), "#t");
}
