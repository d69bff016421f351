;;; The functions of `sets` that call a function.
(defmodule sets
  (export (filter 2) (fold 3)))

(defun fold (f acc s)
  "Folds over the elements."
  (if (is_map s) (lists:foldl f acc (sets:to_list s)) (lists:foldr f acc (sets:to_list s))))

(defun filter (test s)
  "The elements that pass a test."
  (sets:subtract s (sets:from_list (element 2 (lists:partition test (sets:to_list s))))))
