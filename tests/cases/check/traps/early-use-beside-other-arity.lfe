(defun inc (x by) (+ x by))
(defun f (x) (inc x))
(defmacro inc (x) `(+ ,x 1))
