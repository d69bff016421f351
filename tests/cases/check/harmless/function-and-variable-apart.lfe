(defun tmp () 1)
(defun helper (x) x)
(defmacro either (a b) `(let ((tmp ,a)) (if tmp (helper tmp) ,b)))
(defun f (helper) (either helper (tmp)))
