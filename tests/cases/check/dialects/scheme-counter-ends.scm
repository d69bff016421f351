(define n 0)
(define-macro (tick) (set! n (+ n 1)) (if (< n 50) '(tick) n))
(display (tick))
