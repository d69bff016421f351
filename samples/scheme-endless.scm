;; An endless expansion: a loop written as a macro that uses itself. Press L to see the cycle.

;; The test would end the loop at run time, but expansion never looks at it.
(define-syntax repeat-while
  (syntax-rules ()
    ((_ test body ...)
     (if test (begin body ... (repeat-while test body ...))))))

;; The cure is to expand once, into a procedure that calls itself.
(define-syntax while
  (syntax-rules ()
    ((_ test body ...)
     (let again () (if test (begin body ... (again)))))))

(define n 3)
(while (> n 0) (display n) (newline) (set! n (- n 1)))

(repeat-while (< n 3) (set! n (+ n 1)))
