(defmacro up (n) `(up ,(* n 2)))
(defun f () (up 1))
