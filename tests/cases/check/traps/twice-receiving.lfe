(defmacro pair (e) `(tuple ,e ,e))
(defun f () (pair (receive (m m))))
