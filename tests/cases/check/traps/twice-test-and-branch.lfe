(defmacro larger (a b) `(if (> ,a ,b) ,a ,b))
(defun f () (larger (rand:uniform 10) 5))
