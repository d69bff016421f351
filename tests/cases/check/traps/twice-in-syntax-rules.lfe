(defsyntax square ((n) (* n n)))
(defun f () (square (next-id)))
