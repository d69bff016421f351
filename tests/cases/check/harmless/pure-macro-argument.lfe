(defmacro square (n) `(* ,n ,n))
(defmacro limit () 10)
(defun f (x) (list (square (limit)) (square (square x)) (square (cond (x 1) (else 2))) (square (- x))))
