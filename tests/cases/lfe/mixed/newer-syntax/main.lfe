;; maybe, map comprehensions, strict and zipped generators, sigils, and documentation attributes.
(defmodule main (export (main 0)))

(defun main () (lists:foreach (lambda (value) (io:format "~w~n" (list value))) (recent:all)))
