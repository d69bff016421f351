(defmacro either (a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
(defun f (tmp) (either tmp (let ((tmp 1)) tmp)))
