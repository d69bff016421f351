(defmacro chained (a b) `(cond ((?= (tuple 'ok v) ,a) (list v ,b))))
(defun f (v) (chained (fetch) v))
