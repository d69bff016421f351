(defmacro or-else (e default) `(case ,e ('undefined ,default) (value (tuple value ,default))))
(defun f (value) (or-else (get 'key) value))
