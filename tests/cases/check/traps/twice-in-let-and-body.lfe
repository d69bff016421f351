(defmacro show (e) `(progn (io:format "~p = ~p~n" (list ',e ,e)) ,e))
(defun f () (show (next-id)))
