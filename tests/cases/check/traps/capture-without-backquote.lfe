(defmacro either (a b) (list 'let (list (list 'tmp a)) (list 'if 'tmp 'tmp b)))
(defun f (((tuple tmp _)) (either 'false (not tmp))))
