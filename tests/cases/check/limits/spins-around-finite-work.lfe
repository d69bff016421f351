(eval-when-compile
  (defun count ((0) 0) ((n) (+ 1 (count (- n 1)))))
  (defun spin (n) (spin (count 300)))
  (defun walk ((0) (list (spin 0))) ((n) (list (walk (- n 1))))))
(defmacro m () (walk 5))
(defun f () (m))
