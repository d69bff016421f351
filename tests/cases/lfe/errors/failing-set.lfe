(defmodule m (export (main 0)))
(eval-when-compile (set (tuple a b) 1))
(defun main () 'ok)
