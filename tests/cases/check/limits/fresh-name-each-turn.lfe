(defmacro again (x) `(again ,(list_to_atom (++ "v" (integer_to_list (erlang:unique_integer '(positive)))))))
(defun f () (again a))
