(defmodule exported (export (main 0)))

(defun main ()
  (lists:map (lambda (x) x) '(1))
  (io:format "~p~n"
             (list (list (erlang:function_exported 'lists 'all 2)
                         (erlang:function_exported 'lists 'foldr 3)
                         (erlang:function_exported 'lists 'reverse 1)
                         (erlang:function_exported 'lists 'map 3)
                         (erlang:function_exported 'lists 'distinct 2)
                         (erlang:function_exported 'nowhere 'map 2)))))
