(defmacro add (a b) `(+ ,a ,b))
(defmacro fresh () `(next-id))
(defmacro two () `(list (next-id) (next-id) (fresh) (fresh)))
(defun f () (list (add (next-id) (next-id)) (add (fresh) (fresh)) (two)))
