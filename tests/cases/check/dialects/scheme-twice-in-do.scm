(define-syntax square (syntax-rules () ((_ x) (let () (* x x)))))
(define (f v) (do ((i 0 (+ i 1))) ((= i 3)) (display (square (begin (vector-set! v 0 i) i)))))
