(defmacro shared () ''everywhere)

(defmodule first (export (f 0)))
(defmacro own () ''first)
(defun f () (list (MODULE) (shared) (own)))

(defmodule second (export (f 0)))
(defun f () (list (MODULE) (shared) (own)))
