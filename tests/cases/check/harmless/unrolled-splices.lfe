(defmacro both body `(progn ,@body ,@body))
(defun f () (both (launch) 'ok))
