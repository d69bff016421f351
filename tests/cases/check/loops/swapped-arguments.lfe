(defmacro flip (a b c) `(flip ,b ,c ,a))
(defun f () (flip 1 2 3))
