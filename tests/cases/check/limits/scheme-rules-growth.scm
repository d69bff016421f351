(define-syntax count (syntax-rules () ((_ 0) 0) ((_ n) (+ 1 (count (- n 1))))))
(count 3)
