(defmacro lazy-square (n) `(lambda () (* ,n ,n)))
(defun f () (lazy-square (next-id)))
