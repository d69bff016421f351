(defmacro pair (e) `(tuple ,e ,e))
(defun f (pid) (pair (! pid 'ping)))
