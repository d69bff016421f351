(defmodule main (export (main 0)))

(include-file "stock.hrl")

(defun main ()
  (let ((bolts (make-item name "bolt" count 3)))
    (lfe_io:format "~p ~p~n" (list bolts (worth (list bolts (make-item price 9)))))))
