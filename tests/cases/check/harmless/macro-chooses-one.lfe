(defmacro pick ((list 'left a _) a) ((list 'right _ b) b))
(defmacro either-way (e) `(pick left ,e ,e))
(defun f () (either-way (next-id)))
