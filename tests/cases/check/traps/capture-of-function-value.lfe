(defun helper (x) (* x 2))
(defmacro doubled-all (xs) `(lists:map #'helper/1 ,xs))
(defun f (ns) (flet ((helper (x) 0)) (doubled-all ns)))
