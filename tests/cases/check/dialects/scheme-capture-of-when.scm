(define-macro (guarded c e) `(when ,c ,e))
(define (f when) (guarded 1 2))
