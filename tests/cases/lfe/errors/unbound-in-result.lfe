(defmodule m (export (main 0)))
(defmacro twice (x) `(* 2 x))
(defun main () (twice 1))
