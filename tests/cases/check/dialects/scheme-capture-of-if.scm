(define-macro (my-when c e) `(if ,c ,e #f))
(define (f if) (my-when 1 2))
