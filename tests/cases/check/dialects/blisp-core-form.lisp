(defmacro (if a b c) a)
