;;; The functions of `dict` that call a function.
(defmodule dict
  (export (filter 2) (fold 3) (map 2) (merge 3) (update 3) (update 4)))

(defun fold (f acc d)
  "Folds over the keys and values."
  (lists:foldr (match-lambda (((tuple key value) so-far) (funcall f key value so-far))) acc (dict:to_list d)))

(defun map (f d)
  "The same keys, with the function's values."
  (fold (lambda (key value new) (dict:store key (funcall f key value) new)) d d))

(defun filter (test d)
  "The entries that pass a test."
  (fold (lambda (key value new) (if (funcall test key value) new (dict:erase key new))) d d))

(defun update (key f d)
  "Changes the value of a key that is there."
  (dict:store key (funcall f (dict:fetch key d)) d))

(defun update (key f initial d)
  "Changes the value of a key, or gives it a first one."
  (if (dict:is_key key d) (update key f d) (dict:store key initial d)))

(defun merge (combine first second)
  "Both in one, with the function's value for each shared key."
  (if (< (dict:size first) (dict:size second))
    (absorb combine first second)
    (absorb (lambda (key new old) (funcall combine key old new)) second first)))

(defun absorb (combine from into)
  (fold (lambda (key new d) (update key (lambda (old) (funcall combine key new old)) new d)) into from))
