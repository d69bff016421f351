(eval-when-compile (defun early (xs) (lists:map #'late/1 xs)))
(eval-when-compile (defun late (x) x))
(defmacro m xs (cons 'list (early xs)))
(defun f () (m 1))
