(defrecord r a)

(defun main () (record-field #(r 1) r))
