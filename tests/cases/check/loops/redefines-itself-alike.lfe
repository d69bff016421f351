(defmacro again (e) `(macrolet ((noop () 1)) (again ,e)))
(defun f () (again 1))
