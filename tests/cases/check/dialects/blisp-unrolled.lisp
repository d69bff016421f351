(define n 0)
(defmacro (twice e) `(begin ,e ,e))
(twice (set! n (+ n 1)))
