(defmacro defeither (name) `(defmacro ,name (a b) (list 'let (list (list 'tmp a)) (list 'if 'tmp 'tmp b))))
(defeither either)
(defun f (tmp) (either 'false tmp))
