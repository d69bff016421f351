(defmacro either (a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
(eval-when-compile (defun pick (tmp) (either 'false tmp)))
(defmacro m (x) (list 'quote (pick x)))
(defun f () (m 1))
