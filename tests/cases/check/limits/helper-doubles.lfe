(eval-when-compile (defun grow (xs) (grow (++ xs xs))))
(defmacro m () (grow '(1)))
(defun f () (m))
