(defrecord r (a (record r)) (b (record r)))

(defun main () (record r))
