(defmodule main (export (main 0)))

(defmacro twice (x) `(list 'callers ,x))

(defun main ()
  (lfe_io:format "~p~n" (list (control:unless (> 1 2) 'ran)))
  (lfe_io:format "~p~n" (list (: control sum-of 1 2 3)))
  (lfe_io:format "~p~n" (list (control:doubled 4)))
  (lfe_io:format "~p~n" (list (control:private 5))))
