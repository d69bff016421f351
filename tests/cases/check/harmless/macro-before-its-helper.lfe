(defmacro m (x) (helper x))
(eval-when-compile (defun helper (x) x))
(defun f () (m 1))
