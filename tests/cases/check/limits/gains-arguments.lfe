(defmacro collect args `(collect 0 ,@args))
(defun f () (collect))
