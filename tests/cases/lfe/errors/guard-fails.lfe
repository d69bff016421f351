(defmodule m (export (main 0)))
(defmacro named ((list n) (when (is_atom n)) `',n))
(defun main () (named 1))
