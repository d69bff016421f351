(define-syntax my-or (syntax-rules () ((_) #f) ((_ e r ...) (if e e (my-or r ...)))))
(define (next!) (read))
(my-or (next!) 2)
