(defmacro or-else (e d) `(case ,e ('undefined ,d) (_ ,e)))
(defun f () (or-else (gen_server:call 'db 'take) 0))
