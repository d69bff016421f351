(defun helper (x) x)
(defun f (n)
  (flet ((helper (x) (* 2 x)))
    (macrolet ((twice-n () `(helper n))) (twice-n))))
