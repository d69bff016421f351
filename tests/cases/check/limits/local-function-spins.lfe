(defmacro m (x) (fletrec ((go (xs) (if (=:= xs ()) 0 (go xs)))) (go x)))
(defun f () (m (a b)))
