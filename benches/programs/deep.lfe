(defmodule deep (export all))
(defmacro nest ((list 0 e) e) ((list n e) `(cons ,n (nest ,(- n 1) ,e))))
(defun f (x) (nest COUNT x))
