(defmacro pair (e) `(tuple ,e ,e))
(defun f () (pair (make_ref)))
