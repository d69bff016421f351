(define (f x) (inc x))
(defmacro (inc x) `(+ ,x 1))
(defmacro (square x) `(* ,x ,x))
(f (square (+ 1 (car (list 2)))))
