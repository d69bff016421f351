(define-syntax again (syntax-rules () ((_ e) (let ((t e)) (again t)))))
(again 1)
