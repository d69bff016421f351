(defmacro either (a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
(defmacro m (tmp) (list 'quote (either 'false tmp)))
(defun f () (m 1))
