;;; Sets as sorted lists without repeats.
(defmodule ordsets
  (export (add_element 2) (del_element 2) (filter 2) (fold 3) (from_list 1) (intersection 1)
          (is_disjoint 2) (is_element 2) (is_empty 1) (is_set 1) (is_subset 2) (new 0) (size 1)
          (to_list 1) (union 1)))

(defun new () "An empty set." ())

(defun from_list (items) "A set of a list's items." (lists:usort items))

(defun to_list (s) "The elements." s)

(defun is_set (s) "Whether it is a set." (andalso (lfe_lib:is_proper_list s) (=:= s (lists:usort s))))

(defun size (s) "How many elements there are." (length s))

(defun is_empty (s) "Whether there is no element." (=:= s ()))

(defun is_element (x s) "Whether an element is there." (not (is_disjoint (list x) s)))

(defun add_element (x s) "Adds an element." (ordsets:union s (list x)))

(defun del_element (x s) "Removes an element." (ordsets:subtract s (list x)))


(defun union (all) "The elements of any of a list of sets." (lists:umerge all))


(defun intersection
  "The elements of all of a list of sets."
  (((cons first others)) (lists:foldl (lambda (s shared) (ordsets:intersection shared s)) first others)))

(defun is_subset (one other) "Whether the second has all of the first." (is_empty (ordsets:subtract one other)))

(defun is_disjoint (one other) "Whether they share no element." (is_empty (ordsets:intersection one other)))

(defun fold (f acc s) "Folds over the elements." (lists:foldl f acc s))

(defun filter (test s) "The elements that pass a test." (lists:filter test s))
