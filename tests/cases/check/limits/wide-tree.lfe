(defmacro tree ((list 0) ''leaf) ((list n) `(tuple (tree ,(- n 1)) (tree ,(- n 1)))))
(defun f () (tree 60))
