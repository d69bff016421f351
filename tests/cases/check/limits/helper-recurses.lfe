(eval-when-compile (defun fact (n) (* n (fact (- n 1)))))
(defmacro m (n) (fact n))
(defun f () (m 5))
