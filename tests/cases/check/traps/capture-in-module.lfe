(defmodule shapes (export (f 1)))
(defmacro doubled (x) `(helper ,x))
(defun f (n) (fletrec ((helper (x) 0)) (doubled n)))
(defun helper (x) (* x 2))
