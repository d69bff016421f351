(defmodule m (export (main 0)))
(defmacro all (x) `(list ,@x 1))
(defun main () (all a))
