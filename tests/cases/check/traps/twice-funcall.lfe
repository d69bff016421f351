(defmacro pair (e) `(tuple ,e ,e))
(defun f (g) (pair (funcall g)))
