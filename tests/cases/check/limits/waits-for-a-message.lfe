(defmacro m () (receive (x x)))
(defun f () (m))
