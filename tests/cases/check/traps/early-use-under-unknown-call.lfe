(defun f (x) (other (list (catch (inc x)))))
(defsyntax inc ((x) (+ x 1)))
