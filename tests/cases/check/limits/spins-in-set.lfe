(eval-when-compile (defun spin () (spin)) (set x (spin)))
(defun f () 1)
