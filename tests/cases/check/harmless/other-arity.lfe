(defun helper (x) (* x 2))
(defmacro doubled (x) `(helper ,x))
(defun f (n) (flet ((helper (a b) 0)) (doubled (helper n n))))
