(defmacro down ((list 0) ''done) ((list n) `(down ,(- n 0.3))))
(defun f () (down 3))
