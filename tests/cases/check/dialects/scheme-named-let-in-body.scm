(define-macro (again . xs) (define (copy l) (map (lambda (x) x) l)) (cons 'again (copy xs)))
(again 1 2)
