(set! times (+ times 1))
(define-macro (loaded) (* times 10))
