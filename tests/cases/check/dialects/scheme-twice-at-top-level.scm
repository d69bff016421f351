(define-macro (twice e) `(begin (write ,e) (write ,e)))
(twice (display "x"))
