(defmacro collatz
  ((list 1) 0)
  ((list n) (when (=:= (rem n 2) 0)) `(+ 1 (collatz ,(div n 2))))
  ((list n) `(+ 1 (collatz ,(+ 1 (* 3 n))))))
(defun f () (collatz 837799))
