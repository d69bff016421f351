(defmodule m (export (main 0)))
(defun main () (let ((n 1)) (macrolet ((next () (+ n 1))) (next))))
