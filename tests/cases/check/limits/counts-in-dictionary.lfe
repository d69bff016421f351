(defmacro tick () (put 'n (case (get 'n) ('undefined 0) (n (+ n 1)))) `(tick))
(defun f () (tick))
