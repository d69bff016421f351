(defmacro repeat (n body)
  `(fletrec ((loop (k) (if (> k 0) (progn ,body (loop (- k 1))) 'ok))) (loop ,n)))
(defun loop (state) (repeat 3 (loop 0)))
