(defmacro once () `(progn (defmacro once () `(defun done () 'ok)) (once)))
(once)
