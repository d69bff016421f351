;; A macro gets its argument unevaluated; a function gets its value.

(define (value-of x) x)
(defmacro (ignore x) (cons 'quote (cons x nil)))

(value-of (+ 1 2))
(ignore (+ 1 2))

;; FOO is bound to nothing, and here it need not be.
(ignore foo)

;; A conditional has to be a macro: as a function it would evaluate both branches.
;; The call in the body expands each time it is reached. Press i on a step to see it built.
(defmacro (if-zero n yes no) `(if (= ,n 0) ,yes ,no))

(define (share total people)
  (if-zero people 'nobody (/ total people)))

(share 12 4)
(share 12 0)
