(defmacro if (a b c) `(case ,a ('true ,b) (_ ,c)))
(defsyntax cons ((a b) (tuple a b)))
