(defmacro v () 1)
(defun f () (v))
(defmacro v () 2)
(defun g () (v))
