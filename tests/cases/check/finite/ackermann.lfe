(eval-when-compile
  (defun ack ((0 n) (+ n 1)) ((m 0) (ack (- m 1) 1)) ((m n) (ack (- m 1) (ack m (- n 1))))))
(defmacro m () (ack 2 200))
(defun f () (m))
