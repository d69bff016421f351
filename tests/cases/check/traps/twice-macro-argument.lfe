(defmacro square (n) `(* ,n ,n))
(defmacro fresh () `(next-id))
(defun f () (square (fresh)))
