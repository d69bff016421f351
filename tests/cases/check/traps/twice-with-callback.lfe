(defmacro pair (e) `(tuple ,e ,e))
(defun f (xs) (pair (lists:foreach (lambda (x) (io:format "~p" (list x))) xs)))
