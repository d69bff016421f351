(defun inc (x) (+ x 1))
(defun f (x) (inc x))
(defmacro inc (x) `(+ ,x 1))
(defun g (x) (inc x))
