(defmodule m (export (main 0)))
(include-lib "lfe/include/scm.lfe")
(defsyntax pair ((a b) (tuple a b)))
(defun main () (pair 1))
