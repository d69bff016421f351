(defmodule m (export (main 0)))
(defmacro sum (a b) `(add ,a ,b))
(defun main () (let (((sum a b) 3)) a))
