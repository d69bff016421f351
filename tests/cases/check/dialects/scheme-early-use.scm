(define (f x) (inc x))
(define-macro (inc x) `(+ ,x 1))
