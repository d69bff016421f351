(defun f (x) (macrolet ((tuple (a) a)) (tuple x)))
