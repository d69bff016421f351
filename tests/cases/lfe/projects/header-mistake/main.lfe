(defmodule main (export (main 0)))
(include-file "broken.hrl")
(defun main () 'ok)
