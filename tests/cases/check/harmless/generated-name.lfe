(defmacro either (a b)
  (let ((v (list_to_atom (++ "v" (integer_to_list (erlang:unique_integer '(positive)))))))
    `(let ((,v ,a)) (if ,v ,v ,b))))
(defun f (v) (either 'false v))
