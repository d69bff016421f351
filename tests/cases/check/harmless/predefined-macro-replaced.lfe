(defmacro flet (a) a)
(defmacro let* (a) a)
(defun f (x) (flet (let* x)))
