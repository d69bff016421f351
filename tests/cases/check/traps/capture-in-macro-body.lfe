(defmacro either (a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
(defmacro m (tmp) (either 'false tmp))
(defun f () (m 1))
