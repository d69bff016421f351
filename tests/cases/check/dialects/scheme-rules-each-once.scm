(define-syntax my-let (syntax-rules () ((_ ((n v) ...) b ...) ((lambda (n ...) b ...) v ...))))
(define-syntax my-case (syntax-rules () ((_ k (d e) ...) (let ((key k)) (cond ((eqv? key 'd) e) ...)))))
(define (f key) (my-let ((a (read)) (b (read))) (my-case (read) (x (display key)) (y (newline)))))
