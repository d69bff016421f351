(defmacro sign (x) `(cond ((> ,x 0) 1) ((< ,x 0) -1) ('true 0)))
(defun f () (sign (ets:update_counter 't 'k 1)))
