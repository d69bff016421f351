(defmacro reply (x) `(tuple 'reply ,x state))
(defun handle (request state) (reply request))
