(defmacro forever (x) `(forever ,x))
(defmacro ignore (x) ''ok)
(defun spin () (spin))
(defun main () (ignore (forever 1)) (spin))
