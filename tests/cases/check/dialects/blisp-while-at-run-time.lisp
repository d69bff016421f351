(define n 0)
(defmacro (while test body) `(if ,test (begin ,body (while ,test ,body)) nil))
(while (< n 5) (set! n (+ n 1)))
