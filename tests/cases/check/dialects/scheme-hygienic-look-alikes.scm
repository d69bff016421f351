(define (helper x) x)
(define-syntax either (syntax-rules () ((_ a b) (let ((t a)) (if t (helper t) b)))))
(define (f t helper if) (either #f t))
(define (g temp loop value) (do ((i 0 (+ i 1))) ((or temp loop value) (case i ((1) temp) (else loop)))))
