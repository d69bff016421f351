(defmacro squares (n) `(fletrec ((go ((0) 0) ((k) (+ ,n ,n (go (- k 1)))))) (go 3)))
(defun f () (squares (next-id)))
