(defmacro between? (x lo hi) `(andalso (>= ,x ,lo) (=< ,x ,hi)))
(defun f () (between? (roll) 1 6))
