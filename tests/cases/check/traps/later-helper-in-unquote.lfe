(eval-when-compile (defun early (x) `(list ,(late x))))
(eval-when-compile (defun late (x) x))
