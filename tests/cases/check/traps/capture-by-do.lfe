(defmacro dotimes (n body) `(do ((i 0 (+ i 1))) ((>= i ,n) 'ok) ,body))
(defun f (i) (dotimes 3 (log i)))
