(defmacro step (x) `(flet ((step (y) y)) (step ,x)))
(defun f () (step 1))
