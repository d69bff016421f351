(defmacro even? (n) `(if (=:= ,n 0) 'true (odd? (- ,n 1))))
(defmacro odd? (n) `(if (=:= ,n 0) 'false (even? (- ,n 1))))
(defun f () (even? 4))
