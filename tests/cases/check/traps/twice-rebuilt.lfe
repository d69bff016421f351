(defmacro twice-with ((list (cons f args) x) `(+ (,f ,x ,@args) (,f ,x ,@args))))
(defun f () (twice-with (add (next-id)) 1))
