(defmacro dup args `(dup ,@args ,@args))
(defun f () (dup 1))
