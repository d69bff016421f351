(defun pair (items) `#(,@items last))
