(defmacro times (n body) `(lc ((<- i (lists:seq 1 ,n))) ,body))
(defun f (i) (times 3 (* i 2)))
