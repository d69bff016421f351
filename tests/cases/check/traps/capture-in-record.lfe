(defrecord point x y)
(defmacro either (a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
(defun f (tmp) (either 'false (make-point x tmp)))
