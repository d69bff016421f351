(define-macro (from n) `(cons ,n (from ,(+ n 1))))
(from 0)
