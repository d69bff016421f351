; A dotted list is data, never a call.
(defmacro (bad) (cons (quote list) 1))
(bad)
