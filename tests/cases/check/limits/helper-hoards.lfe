(eval-when-compile (defun gather (n acc) (gather (+ n 1) (cons (lists:seq 1 50) acc))))
(defmacro m () (gather 0 ()))
(defun f () (m))
