(defmacro from (n) `(cons ,n (from ,(+ n 1))))
(defun f () (from 0))
