(defmodule m (export (main 0)))
(defrecord point x y)
(defun main () (make-point z 1))
