(defmacro map-both (f xs ys) `(tuple (lists:map ,f ,xs) (lists:map ,f ,ys)))
(defmacro thunks (e) `(list (lambda () ,e) (lambda () ,e)))
(defun f (xs) (list (map-both (lambda (x) (log x)) xs xs) (thunks (next-id))))
