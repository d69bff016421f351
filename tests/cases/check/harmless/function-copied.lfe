(defmacro pair (e) `(tuple ,e ,e))
(defun f () (list (pair (lambda () (next-id))) (pair #'next-id/0) (pair '(next-id))))
