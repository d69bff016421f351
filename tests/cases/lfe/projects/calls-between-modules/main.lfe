(defmodule main (export (main 0)))

(defmacro defgetters names
  `(progn ,@(lists:map (fun naming getter 1) names)))

(defgetters width height)

(defun main ()
  (lfe_io:format "~p~n" (list (list (get-width #m(width 2)) (naming:prefixed "is-" 'open)))))
