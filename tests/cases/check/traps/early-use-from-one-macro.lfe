(defmacro both () `(progn (defun f (x) (inc x)) (defmacro inc (x) (list '+ x 1))))
(both)
