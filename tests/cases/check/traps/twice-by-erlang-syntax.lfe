(defmacro square (n) `(* ,n ,n))
(defun f (m) (list (square (: m next)) (square (call m 'next))))
