(define-syntax while (syntax-rules () ((_ c b ...) (if c (begin b ... (while c b ...))))))
(define (f) (while #t (display 1)))
