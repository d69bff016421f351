(define (helper x) (* 2 x))
(define-macro (doubled x) `(helper ,x))
(define (f n) (define (helper x) 0) (doubled n))
