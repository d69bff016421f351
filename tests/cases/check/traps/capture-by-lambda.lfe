(defmacro each (items body) `(lists:map (lambda (x) ,body) ,items))
(defun f (x items) (each items (+ x 1)))
