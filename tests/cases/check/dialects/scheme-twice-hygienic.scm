(define-syntax larger (syntax-rules () ((_ a b) (if (> a b) a b))))
(define (f port) (larger (read port) 0))
