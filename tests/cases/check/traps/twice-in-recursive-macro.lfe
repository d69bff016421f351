(defmacro one-of? ((list x) ''false) ((list* x y ys) `(orelse (=:= ,x ,y) (one-of? ,x ,@ys))))
(defun f () (one-of? (next-token) 'a 'b))
