(define-macro (square x) `(* ,x ,x))
(define n 0)
(display (square (begin (set! n (+ n 1)) n)))
