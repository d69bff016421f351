(defmacro id (x) x)
(defun f () (id (id (id (id (id 1))))))
