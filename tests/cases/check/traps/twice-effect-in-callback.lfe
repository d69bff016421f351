(defmacro pair (e) `(tuple ,e ,e))
(defun f (xs) (pair (lists:map (lambda (x) (log x)) xs)))
