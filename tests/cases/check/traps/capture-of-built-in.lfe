(defmacro size-of (x) `(length ,x))
(defun f (n) (flet ((length (x) 0)) (size-of n)))
