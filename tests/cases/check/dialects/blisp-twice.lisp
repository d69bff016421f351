(define n 0)
(define (next) (set! n (+ n 1)) n)
(defmacro (square x) `(* ,x ,x))
(square (next))
