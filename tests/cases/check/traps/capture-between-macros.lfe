(defmacro either (a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
(defmacro checked (e) `(let ((tmp ,e)) (either (is_atom tmp) (is_list tmp))))
(defun f (x) (checked x))
