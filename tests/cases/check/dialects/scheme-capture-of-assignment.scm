(define-macro (counted e) `(let ((n 0)) ,e n))
(define (f n) (counted (set! n 5)))
