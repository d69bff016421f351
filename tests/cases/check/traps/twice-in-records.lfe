(defrecord point x y)
(defmacro diagonal (e) `(make-point x ,e y ,e))
(defun f () (diagonal (next-id)))
