(defmacro with-db body `(let ((db (connect))) ,@body))
(defmacro query (q) `(run db ,q))
(defun f () (with-db (query 1) (with-db (query 2))))
