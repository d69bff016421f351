(defmacro check ((list (list op a b)) `(if (,op ,a ,b) 'ok (tuple 'failed ,a ,b))))
(defun f () (check (> (next-id) 3)))
