(defmodule m (export (main 0)))
(defmacro quit () (throw 'enough))
(defun main () (quit))
