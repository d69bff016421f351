(define-macro (either a b) `(let* ((tmp ,a)) (cond (tmp) (else ,b))))
(let ((tmp 1)) (either #f (or #f tmp)))
