(defun f () (with ((x 1)) x))
(defmacro with (bindings body) `(let ,bindings ,body))
