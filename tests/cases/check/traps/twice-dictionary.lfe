(defmacro pair (e) `(tuple ,e ,e))
(defun f () (pair (put 'k 1)))
