(defmacro tree (n) `(tuple (tree ,(+ n 1)) (tree ,(+ n 1))))
(defun f () (tree 0))
