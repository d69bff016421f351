(defmacro two (x) `(tuple ,x ,x))
(defmacro eight (x) `(two (two (two ,x))))
(defmacro many (x) `(eight (eight (eight (eight ,x)))))
(defun f () (many (many (many (many 1)))))
