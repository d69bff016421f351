(define (f x) (inc x))
(define-syntax inc (syntax-rules () ((_ x) (+ x 1))))
(display (f 1))
