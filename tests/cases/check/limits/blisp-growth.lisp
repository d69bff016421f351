(defmacro (grow x) `(grow (+ ,x 1)))
(grow 1)
