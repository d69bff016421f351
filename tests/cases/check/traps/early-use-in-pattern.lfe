(defun f (x) (case x ((ok v) v)))
(defmacro ok (v) `(tuple 'ok ,v))
