(defmacro (either a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
(define (f tmp) (either nil tmp))
