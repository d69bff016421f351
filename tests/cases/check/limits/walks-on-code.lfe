(defmacro len (xs) `(case ,xs (() 0) (_ (+ 1 (len (cdr ,xs))))))
(defun f (xs) (len xs))
