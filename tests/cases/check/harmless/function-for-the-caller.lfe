(defmacro looping (args body) `(fletrec ((recur ,args ,body)) #'recur/1))
(defun f () (looping (n) (if (> n 0) (recur (- n 1)) 'done)))
