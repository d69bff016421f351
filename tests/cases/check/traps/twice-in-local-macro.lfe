(defun f () (macrolet ((square (n) `(* ,n ,n))) (square (next-id))))
