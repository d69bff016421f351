(eval-when-compile (defun build (a b) `(let ((tmp ,a)) (if tmp tmp ,b))))
(defmacro either (a b) (build a b))
(defun f (tmp) (either 'false tmp))
