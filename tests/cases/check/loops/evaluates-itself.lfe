(defmacro again (x) (lfe_eval:expr `(again ,x) $ENV))
(defun f () (again 1))
