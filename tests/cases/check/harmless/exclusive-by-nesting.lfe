(defmacro branch (c e) `(if ,c (log ,e) ,e))
(defun f (a b) (branch a (branch b (next-id))))
