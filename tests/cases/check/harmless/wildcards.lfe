(defmacro second (e body) `(case ,e ((tuple _ _) ,body)))
(defun f ((_ x) (second x (case x (_ 1)))))
