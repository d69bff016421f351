(defmodule fib (export (main 0)))
(defun fib ((0) 0) ((1) 1) ((n) (+ (fib (- n 1)) (fib (- n 2)))))
(defun times ((0 sum) sum) ((k sum) (times (- k 1) (+ sum (fib 25)))))
(defun main () (io:format "~p~n" (list (times COUNT 0))))
