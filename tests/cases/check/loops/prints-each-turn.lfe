(defmacro noisy (x) (io:format "expanding~n") `(noisy ,x))
(defun f () (noisy 1))
