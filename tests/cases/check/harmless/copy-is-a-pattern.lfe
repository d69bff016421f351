(defmacro same (p e) `(case ,e (,p ,p)))
(defun f (x) (same (tuple a b) x))
