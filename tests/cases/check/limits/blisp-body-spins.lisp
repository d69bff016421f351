(define (spin n) (spin n))
(defmacro (m) (spin 0))
(m)
