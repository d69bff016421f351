(eval-when-compile (defun ping (n) (pong (+ n 1))) (defun pong (n) (ping (- n 1))))
(defmacro m () (ping 0))
(defun f () (m))
