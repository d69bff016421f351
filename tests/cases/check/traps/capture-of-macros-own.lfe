(defmacro with-value (name e) `(let ((tmp ,e)) (let ((,name 0)) (+ tmp ,name))))
(defun f () (with-value tmp 5))
