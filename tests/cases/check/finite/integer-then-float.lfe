(defmacro settle ((list n) (when (is_integer n)) `(settle ,(float n))) ((list n) n))
(defun f () (settle 1))
