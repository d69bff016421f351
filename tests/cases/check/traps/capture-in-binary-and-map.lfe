(defmacro with-size (e) `(let (((tuple size _) (measure))) (list size ,e)))
(defun f (size) (with-size (map 'k (binary (size (size 8))))))
