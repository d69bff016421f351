(defmodule m (export (main 0)))
(defun main () (macrolet ((one () 1)) (one)) (one))
