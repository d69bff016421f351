(defmacro (from n) `(from ,(+ n 1)))
(from 0)
