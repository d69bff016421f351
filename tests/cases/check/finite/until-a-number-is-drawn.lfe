(defmacro draw () (if (> (erlang:unique_integer '(positive monotonic)) 20) ''ok `(draw)))
(defun f () (draw))
