(defun f (n)
  (macrolet ((plus-one (e) `(let ((n 1)) (+ n ,e))))
    (plus-one n)))
