(defmacro aif (test then else) `(let ((it ,test)) (if it ,then ,else)))
(defmacro awhen (test body) `(aif ,test ,body 'false))
(defun f (x) (aif (lookup x) (awhen (lookup it) (list it)) 'none))
