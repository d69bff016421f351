(defmacro scaled (k xs) `(cons ,k (lists:map (lambda (item) (* item ,k)) ,xs)))
(defun f (xs) (scaled (next-id) xs))
