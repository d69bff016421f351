(defmacro pairs (xs) `(lc ((<- a ,xs) (<- b ,xs)) (tuple a b)))
(defun f () (pairs (read-items)))
