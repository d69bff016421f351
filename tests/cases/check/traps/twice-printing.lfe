(defmacro pair (e) `(tuple ,e ,e))
(defun f () (pair (io:format "hello~n")))
