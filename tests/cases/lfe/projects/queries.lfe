(defmodule queries (export (main 0)))

(defun main ()
  (let* ((numbers (qlc (lc ((<- n '(3 1 2))) n)))
         (pairs (qlc (lc ((<- n numbers) (lists:member n (list 2 3)) (<- tag '(a b))) (tuple n tag)))))
    (io:format "~p~n" (list (qlc:e pairs)))
    (io:format "~p~n" (list (qlc:eval (qlc:sort (qlc:append numbers '(0))))))
    (io:format "~p~n" (list (qlc:e (qlc:keysort 1 pairs))))
    (io:format "~p~n" (list (qlc:fold #'+/2 0 numbers)))))
