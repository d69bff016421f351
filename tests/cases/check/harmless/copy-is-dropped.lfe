(defmacro comment _ ''ok)
(defmacro noted (e) `(progn (comment ,e) ,e))
(defun f () (noted (next-id)))
