(define-macro (inc! x) `(set! ,x (+ ,x 1)))
(define-macro (push! v place) `(set! ,place (cons ,v ,place)))
(define stack '())
(define (f n) (inc! n) (push! (read) stack))
