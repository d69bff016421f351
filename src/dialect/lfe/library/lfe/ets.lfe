;;; The functions of `ets` that match, fold or are made of the simpler ones.
(defmodule ets
  (export (foldl 3) (foldr 3) (info 1) (insert_new 2) (lookup_element 3) (match 1) (match 2) (match 3)
          (match_delete 2) (match_object 1) (match_object 2) (match_object 3) (match_spec_compile 1) (match_spec_run 2)
          (safe_fixtable 2) (select 1) (select 2) (select 3) (select_count 2) (select_delete 2) (select_replace 2)
          (select_reverse 2) (take 2) (table 1) (test_ms 2) (update_counter 3) (update_counter 4) (update_element 3)))

(defun foldl (f acc table)
  "Folds over the objects."
  (lists:foldl f acc (ets:tab2list table)))

(defun foldr (f acc table)
  "Folds over the objects from the last."
  (lists:foldr f acc (ets:tab2list table)))

(defun info (table)
  "All that `info/2` tells, as a list of pairs."
  (if (=:= (ets:info table 'id) 'undefined)
    'undefined
    (lc ((<- item '(id owner name size named_table type keypos protection))) (tuple item (ets:info table item)))))

(defun table (table)
  "A query handle for the objects."
  (tuple 'qlc_handle (lambda () (ets:tab2list table))))

(defun safe_fixtable (table _)
  "`true`; walking a table is always safe."
  (ets:member table ())
  'true)

(defun lookup_element (table key position)
  "One field of the object with a key; in a bag, a list of them."
  (case (lc ((<- object (ets:lookup table key))) (element position object))
    (() (error 'badarg))
    (fields (if (is-bag table) fields (car fields)))))

(defun is-bag (table)
  (lists:member (ets:info table 'type) '(bag duplicate_bag)))

(defun key-of (table object)
  (element (ets:info table 'keypos) object))

;;; Each change is one step to other processes, as in Erlang.

(defmacro atomically body
  `(ets:atomically (lambda () ,@body)))

(defun insert_new (table objects)
  "Stores objects unless one of their keys is there, and says whether it did."
  (atomically
    (andalso (not (lists:any (lambda (object) (ets:member table (key-of table object))) (listed objects)))
             (ets:insert table objects))))

(defun listed (one-or-more)
  (if (is_list one-or-more) one-or-more (list one-or-more)))

(defun take (table key)
  "Deletes the objects with a key, and gives them."
  (atomically (prog1 (ets:lookup table key) (ets:delete table key))))

(defun update_element (table key changes)
  "Sets each `#(position value)` in an object, and says whether it was there."
  (atomically
    (case (single table key)
      (() 'false)
      ((list object)
       (ets:insert table (lists:foldl (lambda (change object) (set-field table change object)) object (listed changes)))))))

(defun single (table key)
  (if (is-bag table) (error 'badarg) (ets:lookup table key)))

(defun set-field
  ((table (tuple position value) object)
   (if (=:= position (ets:info table 'keypos)) (error 'badarg) (setelement position object value)))
  ((_ _ _) (error 'badarg)))

(defun update_counter (table key steps)
  "Adds to counters in an object, and gives their new values."
  (atomically (count table (single table key) steps)))

(defun update_counter (table key steps default)
  "The same, with an object for a key that is not there."
  (atomically (count table (++ (single table key) (list (setelement (ets:info table 'keypos) default key))) steps)))

(defun count
  ((table (cons object _) steps)
   (let (((tuple values new) (lists:mapfoldl (lambda (step object) (add table step object)) object (listed steps))))
     (ets:insert table new)
     (if (is_list steps) values (car values))))
  ((_ () _) (error 'badarg)))

(defun add
  ((table amount object) (when (is_integer amount))
   (add table (tuple (+ (ets:info table 'keypos) 1) amount) object))
  ((table (tuple position amount) object) (when (is_integer amount) (is_integer (element position object)))
   (counted table position (+ (element position object) amount) object))
  ((table (tuple position amount bound restart) object)
   (let (((tuple sum _) (add table (tuple position amount) object)))
     (counted table position (if (if (< amount 0) (< sum bound) (> sum bound)) restart sum) object)))
  ((_ _ _) (error 'badarg)))

(defun counted (table position value object)
  (tuple value (set-field table (tuple position value) object)))

;;; Match specifications.

(defun match (table pattern)
  "For each object that matches, the values of `$1`, `$2` and so on."
  (select table `(#(,pattern () ($$)))))

(defun match_object (table pattern)
  "The objects that match a pattern."
  (select table `(#(,pattern () ($_)))))

(defun match_delete (table pattern)
  "Deletes the objects that match a pattern."
  (select_delete table `(#(,pattern () (true))))
  'true)

(defun select (table spec)
  "What a match specification makes of each object that it matches."
  (lc ((<- (tuple _ result) (results table spec))) result))

(defun select (table spec limit)
  "The first so many results and a continuation, or `$end_of_table`."
  (if (andalso (is_integer limit) (> limit 0))
    (select (tuple 'rest table spec limit (case (spelled-key table spec)
                                            (() (tuple () 'first))
                                            (_ (tuple (select table spec) 'end)))))
    (error 'badarg)))

(defun select
  "The next results of a continuation."
  (('$end_of_table) '$end_of_table)
  (((tuple 'rest table spec limit from))
   (case (gather table spec limit from ())
     ((tuple () _) '$end_of_table)
     ((tuple found 'end) (tuple found '$end_of_table))
     ((tuple found later) (tuple found (tuple 'rest table spec limit later)))))
  ((_) (error 'badarg)))

;; Goes on from the results that are left of one key, and that key in a list, or `first` or `end`.
(defun gather
  ((_ _ 0 from found) (tuple (lists:reverse found) from))
  ((table spec wanted (tuple (cons result left) place) found)
   (gather table spec (- wanted 1) (tuple left place) (cons result found)))
  ((table spec wanted (tuple () place) found)
   (case (case place ('first (ets:first table)) ((list key) (ets:next table key)) ('end '$end_of_table))
     ('$end_of_table (tuple (lists:reverse found) 'end))
     (key (gather table spec wanted (tuple (match_spec_run (ets:lookup table key) spec) (list key)) found)))))

(defun match (table pattern limit)
  "`match`, so many at a time."
  (select table `(#(,pattern () ($$))) limit))

(defun match (continuation)
  "The next of them."
  (select continuation))

(defun match_object (table pattern limit)
  "`match_object`, so many at a time."
  (select table `(#(,pattern () ($_))) limit))

(defun match_object (continuation)
  "The next of them."
  (select continuation))

(defun match_spec_compile (spec)
  "A match specification for `match_spec_run`."
  (if (is_list spec) spec (error 'badarg)))

(defun match_spec_run (objects spec)
  "`select`, on a list."
  (lc ((<- object objects) (<- result (run spec object))) result))

(defun select_reverse (table spec)
  "`select`, from the last object."
  (lists:reverse (select table spec)))

(defun select_count (table spec)
  "For how many objects a match specification gives `true`."
  (length (lc ((<- 'true (select table spec))) 'true)))

(defun select_delete (table spec)
  "Deletes the objects for which it gives `true`, and counts them."
  (let ((doomed (lc ((<- (tuple object 'true) (results table spec))) object)))
    (maps:foreach (lambda (key objects) (delete-objects table key (maps:from_keys objects ())))
                  (maps:groups_from_list (lambda (object) (key-of table object)) doomed))
    (length doomed)))

;; One key of a bag may have very many objects, so they are gone through only once.
(defun delete-objects (table key doomed)
  (atomically
    (let ((kept (lc ((<- object (ets:lookup table key)) (not (is_map_key object doomed))) object)))
      (ets:delete table key)
      (ets:insert table kept))))

(defun select_replace (table spec)
  "Replaces objects by what it makes of them, and counts them."
  (length (lc ((<- (tuple object new) (results table spec)))
            (if (=:= (key-of table new) (key-of table object)) (ets:insert table new) (error 'badarg)))))

(defun test_ms (object spec)
  "`#(ok result)` for one tuple; the result is `false` if it does not match."
  (tuple 'ok (car (++ (run spec object) '(false)))))

(defun results (table spec)
  (lc ((<- object (candidates table spec)) (<- result (run spec object))) (tuple object result)))

(defun candidates (table spec)
  (case (spelled-key table spec)
    ((list key) (ets:lookup table key))
    (() (ets:tab2list table))))

;; The key in a list, if the only pattern spells it out and so needs no search.
(defun spelled-key (table spec)
  (let ((position (ets:info table 'keypos)))
    (case spec
      ((list (tuple pattern _ _)) (when (>= (tuple_size pattern) position))
       (lists:filter #'is-literal/1 (list (element position pattern))))
      (_ ()))))

(defun is-literal
  (('_) 'false)
  (((cons first rest)) (andalso (is-literal first) (is-literal rest)))
  ((term) (when (is_tuple term)) (is-literal (tuple_to_list term)))
  ((term) (andalso (not (is_map term)) (=:= (variable term) 'false))))

;; The number of an atom such as $1, or false.
(defun variable (term)
  (case (andalso (is_atom term) (atom_to_list term))
    ((cons #\$ digits) (case (string:to_integer digits) ((tuple number ()) number) (_ 'false)))
    (_ 'false)))

;; A list of the first matching clause's result, or ().
(defun run
  ((() _) ())
  (((cons (tuple pattern guards (= (cons _ _) body)) rest) object)
   (let ((bound (bind pattern object (map))))
     (if (andalso (is_map bound) (lists:all (lambda (guard) (=:= (attempt guard object bound) 'true)) guards))
       (list (attempt (lists:last body) object bound))
       (run rest object))))
  ((_ _) (error 'badarg)))

;; The variables by number, or false.
(defun bind
  ((_ _ 'false) 'false)
  (('_ _ bound) bound)
  (((cons first rest) (cons head tail) bound) (bind rest tail (bind first head bound)))
  ((pattern term bound) (when (is_tuple pattern) (is_tuple term))
   (bind (tuple_to_list pattern) (tuple_to_list term) bound))
  ((pattern term bound) (when (is_map pattern) (is_map term))
   (maps:fold (lambda (key inner bound) (andalso (is_map_key key term) (bind inner (map-get term key) bound))) bound pattern))
  ((pattern term bound)
   (case (variable pattern)
     ('false (andalso (=:= pattern term) bound))
     (number (andalso (=:= (maps:get number bound term) term) (map-set bound number term))))))

(defun attempt (expression object bound)
  (try (value expression object bound)
    (catch ((tuple 'error _ _) 'EXIT))))

(defun value (expression object bound)
  (flet ((inner (part) (value part object bound)))
    (case expression
      ('$_ object)
      ('$$ (maps:values bound))
      ((tuple 'const term) term)
      ((tuple fields) (when (is_tuple fields)) (list_to_tuple (inner (tuple_to_list fields))))
      ((cons first rest) (cons (inner first) (inner rest)))
      (call (when (is_tuple call))
       (case (tuple_to_list call)
         ((cons name tests) (when (or (=:= name 'and) (=:= name 'andalso))) (lists:all #'inner/1 tests))
         ((cons name tests) (when (or (=:= name 'or) (=:= name 'orelse))) (lists:any #'inner/1 tests))
         ((cons name operands) (apply 'erlang name (inner operands)))))
      (entries (when (is_map entries))
       (maps:from_list (lc ((<- (tuple key part) (maps:to_list entries))) (tuple (inner key) (inner part)))))
      (_ (case (variable expression) ('false expression) (number (map-get bound number)))))))
