(defmacro aif (test then else) `(let ((it ,test)) (if it ,then ,else)))
(defun f (it) (aif (lookup 1) (list it) 'none))
