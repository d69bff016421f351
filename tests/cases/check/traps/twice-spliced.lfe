(defmacro both body `(list ,@body ,@body))
(defun f () (both (launch) 'ok))
