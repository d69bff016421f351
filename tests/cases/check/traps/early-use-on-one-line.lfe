(progn (defun f (x) (inc x)) (defmacro inc (x) `(+ ,x 1)))
