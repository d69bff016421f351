(defun f (() (maybe 1)))
(defmacro M ((list X) (backquote (maybe (?= (tuple (quote ok) A) (comma X)) (let ((B A)) (maybe B)) else (_ (quote no))))))
