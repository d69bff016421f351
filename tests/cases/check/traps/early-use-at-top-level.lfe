(defmodule early)
(defconstant answer 42)
(defmacro defconstant (name value) `(defun ,name () ,value))
