(defmacro again (e) `(flet ((step () ,e)) (again ,e)))
(defun f () (again 1))
