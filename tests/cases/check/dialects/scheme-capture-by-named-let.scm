(define-macro (while test . body) `(let loop () (when ,test ,@body (loop))))
(define (f) (let loop ((n 0)) (while (< n 3) (loop (+ n 1)))))
