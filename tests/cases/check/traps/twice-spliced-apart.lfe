(defmacro both args `(tuple (list ,@args) (+ ,@args)))
(defun f () (both 1 (next-id)))
