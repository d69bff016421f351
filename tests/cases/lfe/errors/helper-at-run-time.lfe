(defmodule m (export (main 0)))
(eval-when-compile (defun helper () 1))
(defun main () (helper))
