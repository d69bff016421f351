;;; Dictionaries as lists of pairs in the order of their keys.
(defmodule orddict
  (export (append 3) (append_list 3) (fetch 2) (fetch_keys 1) (filter 2) (fold 3)
          (from_list 1) (is_empty 1) (is_key 2) (map 2) (merge 3) (new 0) (size 1) (take 2)
          (to_list 1) (update 3) (update 4) (update_counter 3)))

(defun new () "An empty dictionary." ())

(defun from_list (pairs)
  "A dictionary of pairs; the last for a key counts."
  (lists:ukeysort 1 (lists:reverse pairs)))

(defun to_list (d) "The keys and values, as pairs." d)

(defun size (d) "How many keys there are." (length d))

(defun is_empty (d) "Whether there is no key." (=:= d ()))

(defun is_key (key d) "Whether a key is there." (=/= (orddict:find key d) 'error))

(defun fetch_keys (d) "The keys." (element 1 (lists:unzip d)))

(defun fetch (key d)
  "The value of a key."
  (case (orddict:find key d)
    ((tuple 'ok value) value)
    ('error (error 'function_clause))))

(defun take (key d)
  "A key's value and the dictionary without it, or `error`."
  (case (orddict:find key d)
    ((tuple 'ok value) (tuple value (orddict:erase key d)))
    ('error 'error)))

(defun update (key f d)
  "Changes the value of a key that is there."
  (orddict:store key (funcall f (fetch key d)) d))

(defun update (key f initial d)
  "Changes the value of a key, or gives it a first one."
  (if (is_key key d) (update key f d) (orddict:store key initial d)))

(defun update_counter (key amount d)
  "Adds to a key's number."
  (update key (lambda (old) (+ old amount)) amount d))

(defun append (key value d) "Adds a value to a key's list." (append_list key (list value) d))

(defun append_list (key values d)
  "Adds values to a key's list."
  (update key (lambda (old) (++ old values)) values d))

(defun fold (f acc d)
  "Folds over the keys and values."
  (lists:foldl (match-lambda (((tuple key value) so-far) (funcall f key value so-far))) acc d))

(defun map (f d)
  "The same keys, with the function's values."
  (lists:map (match-lambda (((tuple key value)) (tuple key (funcall f key value)))) d))

(defun filter (test d)
  "The entries that pass a test."
  (lists:filter (match-lambda (((tuple key value)) (funcall test key value))) d))

(defun merge (combine first second)
  "Both in one, with the function's value for each shared key."
  (combine-neighbours combine (lists:keymerge 1 first second)))

(defun combine-neighbours
  ((combine (cons (tuple key one) (cons (tuple same other) rest))) (when (== key same))
   (let ((value (funcall combine key one other)))
     (cons (tuple key value) (combine-neighbours combine rest))))
  ((combine (cons entry rest)) (cons entry (combine-neighbours combine rest)))
  ((_ ()) ()))
