(defmacro sum (() 0) ((cons x xs) `(+ ,x (sum ,@xs))))
(defmacro sum-to (n) `(sum ,@(lists:seq 1 n)))
(defun f () (sum-to 5000))
