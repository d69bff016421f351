(defsyntax all (() 'true) ((a . rest) (if a (all a . rest) 'false)))
(defun f (x) (all x x))
