(defmacro on-message (body) `(receive (msg (log msg) ,body)))
(defun f (msg) (on-message (reply msg)))
