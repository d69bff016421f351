(defmacro clock (n) `(clock ,(rem (+ n 1) 60)))
(defun f () (clock 0))
