(defmodule m (export (main 0)))
(defun main () (twice 1))
(defmacro twice (x) `(* 2 ,x))
