(defmacro either (a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
(let ((tmp 'true)) (either 'false tmp))
