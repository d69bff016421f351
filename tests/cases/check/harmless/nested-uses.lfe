(defmacro any-of (() ''false) ((cons e es) `(let ((t ,e)) (if t t (any-of ,@es)))))
(defun f (a b) (any-of a (any-of b a) b))
