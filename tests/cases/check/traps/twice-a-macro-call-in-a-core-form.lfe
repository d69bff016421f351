(defmacro both (e) `(list ,e ,e))
(defun f () (both (io:nl)))
