(defmacro while (test body)
  `(fletrec ((again* () (if ,test (progn ,body (again*)) 'ok))) (again*)))
(defun f () (while (more?) (consume)))
