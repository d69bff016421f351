(define-macro (aif test then else) `(let ((it ,test)) (if it ,then ,else)))
(define-macro (loop . body) `(call/cc (lambda (exit) (let again* () ,@body (again*)))))
(define (f x) (aif (assq x '()) (cdr it) (loop (exit 1))))
