(defmacro pair (e) `(tuple ,e ,e))
(defun log (x) (put 'last x))
(defun f (xs) (pair (lists:map #'log/1 xs)))
