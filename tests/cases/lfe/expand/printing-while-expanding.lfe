(defmodule printing (export all))
(defmacro loud (x) (io:format "expanding ~p~n" (list x)) x)
(defun a () (loud (loud 1)))
(defun b () (loud two))
