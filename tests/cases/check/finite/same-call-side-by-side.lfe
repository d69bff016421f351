(defmacro fib ((list n) (when (< n 2)) n) ((list n) `(+ (fib ,(- n 1)) (fib ,(- n 2)))))
(defun f () (fib 16))
