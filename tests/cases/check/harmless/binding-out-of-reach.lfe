(defmacro negated (a) `(let ((tmp ,a)) (- tmp)))
(defun f (tmp) (+ tmp (negated tmp)))
