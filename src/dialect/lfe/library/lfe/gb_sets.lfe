;;; Ordered sets, as search trees whose values are all `()`.
(defmodule gb_sets
  (export (add 2) (add_element 2) (del_element 2) (delete 2) (delete_any 2) (difference 2) (empty 0) (filter 2)
          (fold 3) (from_list 1) (from_ordset 1) (insert 2) (intersection 1) (intersection 2) (is_disjoint 2)
          (is_element 2) (is_empty 1) (is_member 2) (is_subset 2) (iterator 1) (largest 1) (new 0) (next 1)
          (singleton 1) (size 1) (smallest 1) (subtract 2) (take_largest 1) (take_smallest 1) (to_list 1)
          (union 1) (union 2)))

(defun empty () "An empty set." (gb_trees:empty))

(defun singleton (x) "A set of one element." (insert x (empty)))

(defun from_ordset (items)
  "A set of a sorted list without repeats."
  (gb_trees:from_orddict (lists:map (lambda (x) (tuple x ())) items)))

(defun from_list (items) "A set of a list's items." (from_ordset (lists:usort items)))

(defun to_list (s) "The elements, in order." (gb_trees:keys s))

(defun size (s) "How many elements there are." (gb_trees:size s))

(defun is_empty (s) "Whether there is no element." (gb_trees:is_empty s))

(defun is_member (x s) "Whether an element is there." (gb_trees:is_defined x s))

(defun add (x s) "Adds an element." (gb_trees:enter x () s))

(defun insert (x s) "Adds an element that is not there." (gb_trees:insert x () s))

(defun delete (x s) "Removes an element that is there." (gb_trees:delete x s))

(defun delete_any (x s) "Removes an element." (gb_trees:delete_any x s))

(defun smallest (s) "The least element." (element 1 (gb_trees:smallest s)))

(defun largest (s) "The greatest element." (element 1 (gb_trees:largest s)))

(defun take_smallest (s) "The least element and the rest." (erlang:delete_element 2 (gb_trees:take_smallest s)))

(defun take_largest (s) "The greatest element and the rest." (erlang:delete_element 2 (gb_trees:take_largest s)))

;; Whether a look-up for each element of the first is less work than a walk along the second.
(defun is-far-smaller (one other) (< (* 16 (gb_trees:size one)) (gb_trees:size other)))

(defun union (one other)
  "The elements of either."
  (cond ((is-far-smaller one other) (fold #'add/2 other one))
        ((is-far-smaller other one) (fold #'add/2 one other))
        ('true (union (list one other)))))

(defun union (all)
  "The elements of any of a list of sets."
  (from_ordset (ordsets:union (lists:map #'to_list/1 all))))

(defun intersection (one other)
  "The elements of both."
  (cond ((is-far-smaller one other) (filter (lambda (x) (is_member x other)) one))
        ((is-far-smaller other one) (intersection other one))
        ('true (intersection (list one other)))))

(defun intersection (all)
  "The elements of all of a list of sets."
  (from_ordset (ordsets:intersection (lists:map #'to_list/1 all))))

(defun subtract (one other)
  "The elements of the first alone."
  (cond ((is-far-smaller one other) (filter (lambda (x) (not (is_member x other))) one))
        ((is-far-smaller other one) (fold #'delete_any/2 one other))
        ('true (from_ordset (ordsets:subtract (to_list one) (to_list other))))))


(defun is_subset (one other) "Whether the second has all of the first." (is_empty (subtract one other)))

(defun is_disjoint (one other) "Whether they share no element." (is_empty (intersection one other)))

(defun fold (f acc s) "Folds over the elements, in order." (lists:foldl f acc (to_list s)))

(defun filter (test s) "The elements that pass a test." (from_ordset (lists:filter test (to_list s))))

(defun iterator (s) "A start for `next`." (gb_trees:iterator s))

(defun next (iterator)
  "`#(element iterator)`, or `none`."
  (case (gb_trees:next iterator)
    ((tuple x _ later) (tuple x later))
    ('none 'none)))

(defun new () "The same as `empty`." (empty))

(defun is_element (x s) "The same as `is_member`." (is_member x s))

(defun add_element (x s) "The same as `add`." (add x s))

(defun del_element (x s) "The same as `delete_any`." (delete_any x s))

(defun difference (one other) "The same as `subtract`." (subtract one other))
