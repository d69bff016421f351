(defmacro any-of (() ''false) ((cons e es) `(let ((t ,e)) (if t t (any-of ,@es)))))
(defun f (a t) (any-of a 'false t))
