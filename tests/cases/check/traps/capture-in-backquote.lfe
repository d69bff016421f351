(defmacro either (a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
(defun f (tmp) (either 'false `#(ok ,tmp)))
