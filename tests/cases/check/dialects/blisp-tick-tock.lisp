(defmacro (tick) '(tock))
(defmacro (tock) '(tick))
(tick)
