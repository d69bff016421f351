(defmacro collect args `(collect ,@args x))
(defun f () (collect))
