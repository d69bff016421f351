(defmacro attempt (e handler) `(try ,e (catch ((tuple _ reason _) (log reason) ,handler))))
(defun f (reason) (attempt (risky) reason))
