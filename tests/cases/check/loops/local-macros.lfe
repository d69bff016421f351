(defun f (x) (macrolet ((ping (e) `(pong ,e)) (pong (e) `(list (ping ,e)))) (ping x)))
