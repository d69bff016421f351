(defmodule naming (export (getter 1) (prefixed 2)))

(defun getter (key)
  `(defun ,(prefixed "get-" key) (map) (mref map ',key)))

(defun prefixed (prefix name)
  (list_to_atom (++ prefix (atom_to_list name))))
