(define-macro (pair-of a b) `(list ,a ,b))
(define (f list) (pair-of list 1))
