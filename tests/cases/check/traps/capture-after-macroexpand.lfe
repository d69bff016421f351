(defmacro either (a b) `(let ((tmp ,a)) (if tmp tmp ,(macroexpand-all b $ENV))))
(defun f (tmp) (either 'false (list* 1 tmp)))
