(define-syntax sq (syntax-rules () ((_ e) (let ((r e)) (* r r)))))
