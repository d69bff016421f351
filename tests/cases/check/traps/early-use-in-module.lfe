(defmodule early (export (f 1)))
(defun f (x) (let ((y (lambda () (unless x 'no)))) y))
(defmacro unless (test body) `(if ,test 'ok ,body))
