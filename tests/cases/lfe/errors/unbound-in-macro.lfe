(defmodule m (export (main 0)))
(defmacro twice (x) `(* 2 ,y))
(defun main () (twice 1))
