(defmacro square (n) `(* ,n ,n))
(defmacro area (r) `(* 3.14 (square ,r)))
(defun f () (area (read-radius)))
