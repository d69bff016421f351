(defmacro guarded (e test) `(case ,e (x (when ,test) x) (_ 'none)))
(defun f (x y) (guarded y (> x 0)))
