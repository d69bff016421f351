(define-macro (inc x) `(+ ,x 1))
(define (spin n) (spin (inc n)))
(spin 0)
