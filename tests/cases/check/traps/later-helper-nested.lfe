(eval-when-compile (defun wrap (xs) (lists:map (lambda (x) (tag x)) xs)))
(eval-when-compile (defun tag (x) `(tuple 'item ,x)))
(defmacro items xs (cons 'list (wrap xs)))
(defun f () (items 1 2))
