(defmacro power ((list x 0) 1) ((list x n) `(* ,x (power ,x (- ,n 1)))))
(defun f (x) (power x 5))
