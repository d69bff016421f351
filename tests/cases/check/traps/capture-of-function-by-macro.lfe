(defun helper (x) (* x 2))
(defmacro doubled (x) `(helper ,x))
(defun f (n) (macrolet ((helper (x) 0)) (doubled n)))
