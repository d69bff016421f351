(defmacro square (n) `(* ,n ,n))
(defun f () (square (+ 1 (let ((a 2)) (* a (next-id))))))
