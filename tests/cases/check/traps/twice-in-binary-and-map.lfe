(defmacro entry (e) `(map 'raw ,e 'packed (binary (,e (size 8)))))
(defun f () (entry (next-id)))
