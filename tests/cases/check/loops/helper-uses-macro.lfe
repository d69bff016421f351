(defmacro m (x) `(list (m ,x)))
(eval-when-compile (defun helper (x) (m x)))
(defmacro user (x) (helper x))
(defun f () (user 1))
