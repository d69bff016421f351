(include-file "chains.hrl")

(defun f (a b) (list (JOIN a b) (TEST a b) (SEND a b) (CHOSEN)))
