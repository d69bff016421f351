(defmodule m (export (main 0)))
(eval-when-compile (/ 1 0))
(defun main () 'ok)
