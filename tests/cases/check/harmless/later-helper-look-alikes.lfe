(eval-when-compile
  (defun early (x) (flet ((late (y) y)) (late x)))
  (defun named (late x) (let ((other x)) (case late (other x)))))
(eval-when-compile (defun late (x) x) (defun other (x) x))
