(defmacro square (n) (let ((e (macroexpand-all n $ENV))) `(* ,e ,e)))
(defun f () (square (let* ((a (next-id))) a)))
