(defun f () (limit))
(defmacro limit () 10)
(defun g () (limit))
