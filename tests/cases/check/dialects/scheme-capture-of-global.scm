(define-macro (either a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
(define tmp 5)
(display (either #f tmp))
