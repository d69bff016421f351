(defmodule main (export (main 0)))

(include-file "include/checks.hrl")

(defun main ()
  (lfe_io:format "~p~n" (list (list (LIMIT) (SCALED 2) (SCALED 2 3) (WHERE))))
  (lfe_io:format "~p~n" (list (EXPECT (tuple 'ok _) (tuple 'ok 1))))
  (lfe_io:format "~p~n" (list (EXPECT (tuple 'ok _) (car '(no)))))
  (lfe_io:format "~p~n" (list (list (SAME 1 1) (SAME 1 2) (OR_ELSE (error 'oops) 'fallback)))))
