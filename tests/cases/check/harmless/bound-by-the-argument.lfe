(defmacro for (var items body) `(lists:map (lambda (,var) ,body) ,items))
(defmacro let1 (p e body) `(case ,e (,p ,body)))
(defun f (x xs) (for x xs (let1 (tuple x y) x (+ x y))))
