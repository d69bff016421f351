(defmacro small? (x) `(small? ,x))
(defun f ((x) (when (small? x)) x))
