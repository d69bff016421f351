(defmacro (either a b) `((lambda (tmp) (if tmp tmp ,b)) ,a))
(define (f tmp) (either nil tmp))
(f 1)
