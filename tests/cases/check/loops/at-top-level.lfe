(defmacro defthing (name) `(progn (defun ,name () 1) (defthing ,name)))
(defthing a)
