(defmacro me (x) `'(me ,x))
(defun f () (me 1))
