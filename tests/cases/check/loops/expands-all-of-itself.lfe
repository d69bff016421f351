(defmacro deep (x) (macroexpand-all `(list (deep ,x)) $ENV))
(defun f () (deep 1))
