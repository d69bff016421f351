(define (f tmp)
  (define-macro (either a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
  (either #f tmp))
