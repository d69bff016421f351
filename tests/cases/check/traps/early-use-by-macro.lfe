(defmacro outer (x) `(inner ,x))
(defun f (x) (outer x))
(defmacro inner (x) x)
