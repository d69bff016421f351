(defmacro with-empty (e) `(let ((list ())) ,e))
(defun f (list) (with-empty (length list)))
