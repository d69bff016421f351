(defmacro chained (a b) `(maybe (?= (tuple 'ok v) ,a) (list v ,b)))
(defun f (v) (chained (fetch) v))
