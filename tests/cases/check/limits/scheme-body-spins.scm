(define (spin n) (spin (+ n 1)))
(define-macro (m) (spin 0))
(m)
