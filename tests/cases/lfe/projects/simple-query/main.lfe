(defmodule main (export (rows 1)))

(defun rows (table) (qlc (lc ((<- row (ets:table table))) row)))
