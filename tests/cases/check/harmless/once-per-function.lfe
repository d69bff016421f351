(defmacro two-ways (e) `(progn (defun left () ,e) (defun right () ,e)))
(defmacro by-flag (e) `(match-lambda (('true) ,e) (('false) (not ,e))))
(two-ways (next-id))
(defun f () (by-flag (ready?)))
