(defmodule m (export (main 0)))
(defun main () (do ((i 0)) ((> i 1) i)))
