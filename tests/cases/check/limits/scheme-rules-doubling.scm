(define-syntax dup (syntax-rules () ((_ x ...) (dup x ... x ...))))
(dup 1)
