(define-macro (defcounter name) `(begin (define count 0) (define (,name) (set! count (+ count 1)) count)))
(defcounter next)
(define-macro (with-value v . body) `(let ((value ,v)) ,@body))
(display (with-value (next) value))
