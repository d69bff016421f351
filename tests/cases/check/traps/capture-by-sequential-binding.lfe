(defmacro swap (x y) `(let* ((a ,x) (b ,y)) (tuple b a)))
(defun f (a b) (swap b a))
