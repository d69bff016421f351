(defmacro pad (s) `(pad ,(++ s " ")))
(defun f () (pad "a"))
