(defmacro thrice (e) (cons 'list (lists:duplicate 3 e)))
(defun f () (thrice (next-id)))
