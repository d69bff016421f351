(eval-when-compile (defun spin (n) (io:format "turn ~p~n" (list n)) (spin (+ n 1))))
(defmacro m () (spin 0))
(defun f () (m))
