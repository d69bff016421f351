(eval-when-compile (defun spin (n) (catch (error n)) (spin n)))
(defmacro m () (try (spin 0) (catch (_ 1))))
(defun f () (m))
