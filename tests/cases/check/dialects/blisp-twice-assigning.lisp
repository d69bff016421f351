(define n 0)
(defmacro (twice e) `(list ,e ,e))
(twice (set! n (+ n 1)))
