(defun f ((x) (when (small? x)) x))
(defmacro small? (v) `(< ,v 10))
