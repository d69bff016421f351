(defmacro double (x) `(* 2 ,x))
(defmacro quadruple (x) `(double (double ,x)))
(defun f (n) (flet ((double (x) (list x x))) (quadruple n)))
