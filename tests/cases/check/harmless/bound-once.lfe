(defmacro square (n) `(let ((n* ,n)) (* n* n*)))
(defun f () (square (square (next-id))))
