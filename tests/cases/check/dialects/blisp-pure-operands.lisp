(defmacro (pair e) `(cons ,e ,e))
(define (f xs) (list (pair (reverse xs)) (pair (map car xs)) (pair (let ((a 1)) a)) (pair (begin 1 2))))
(f '((1)))
