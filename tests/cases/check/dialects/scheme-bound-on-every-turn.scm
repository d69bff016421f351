(define-macro (times var bound body)
  `(do ((,var 0 (+ ,var 1))) ((>= ,var ,bound)) ,body))
(define (f) (times i (read-char) (display i)))
