;; Erlang binds variables inside operands, subjects, tests and branches, for all that follows.
(defmodule main (export (main 0)))

(defun main () (lists:foreach (lambda (value) (io:format "~w~n" (list value))) (nested:all)))
