(eval-when-compile (defun base (x) x))
(eval-when-compile
  (defun even? (n) (if (=:= n 0) (base 'true) (odd? (- n 1))))
  (defun odd? (n) (if (=:= n 0) 'false (even? (- n 1))))
  (defun template (x) `(late ,x)))
(eval-when-compile (defun late (x) x))
(defmacro m (n) `',(even? n))
(defun f () (m 4))
