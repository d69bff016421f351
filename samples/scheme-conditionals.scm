;; Conditionals built on one another: each macro expands into the one before it.

(define-macro (provided test . body)
  `(if ,test (begin ,@body)))

(define-macro (except-if test . body)
  `(provided (not ,test) ,@body))

;; This one calls itself, on one clause fewer each time. Press i on its step to see how.
(define-macro (first-of . clauses)
  (if (null? (cdr clauses))
      `(provided ,@(car clauses))
      `(if ,(caar clauses)
           (begin ,@(cdar clauses))
           (first-of ,@(cdr clauses)))))

(define (advise degrees)
  (except-if (<= 15 degrees 25)
    (display (first-of ((< degrees 0) "scarf")
                       ((< degrees 15) "coat")
                       ((> degrees 25) "hat")))
    (newline)))

(for-each advise '(-4 20 31))
