(eval-when-compile (defun walk (x) (lists:map (lambda (y) (walk x)) x)))
(defmacro m (x) (walk x))
(defun f () (m (a b)))
