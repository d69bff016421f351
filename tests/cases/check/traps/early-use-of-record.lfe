(defun f () (make-point x 1))
(defrecord point x y)
