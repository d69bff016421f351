(defmodule words (export all) (import (from lists (reverse 1))))
(defmacro backwards (x) `(reverse ,x))
(defun f (n) (flet ((reverse (x) x)) (backwards n)))
