;;; The functions of `maps` that call a function.
(defmodule maps
  (export (filter 2) (filtermap 2) (fold 3) (foreach 2) (groups_from_list 2) (groups_from_list 3)
          (intersect_with 3) (map 2) (merge_with 3) (update_with 3) (update_with 4)))

(defun fold (f acc m)
  "Folds over the keys and values."
  (fold-entries f acc (entries m)))

(defun fold-entries
  ((f acc (cons (tuple key value) rest)) (fold-entries f (funcall f key value acc) rest))
  ((_ acc ()) acc))

;; An iterator, which holds the entries to come, may stand for a map.
(defun entries
  (((cons _ to-come)) (when (is_map to-come)) (maps:to_list to-come))
  ((m) (maps:to_list m)))

(defun foreach (f m)
  "Calls the function on each key and value."
  (fold (lambda (key value _) (funcall f key value) 'ok) 'ok m))

(defun map (f m)
  "The same keys, with the function's values."
  (fold (lambda (key value new) (maps:put key (funcall f key value) new)) (maps:new) m))

(defun filter (test m)
  "The entries that pass a test."
  (filtermap test m))

(defun filtermap (f m)
  "Keeps, drops or replaces each value, for `true`, `false` or `#(true new)`."
  (fold (lambda (key value new)
          (case (funcall f key value)
            ('true (maps:put key value new))
            ((tuple 'true other) (maps:put key other new))
            ('false new)))
        (maps:new)
        m))

(defun update_with (key f m)
  "Changes the value of a key that is there."
  (maps:put key (funcall f (maps:get key m)) m))

(defun update_with (key f initial m)
  "Changes the value of a key, or gives it a first one."
  (case (maps:find key m)
    ((tuple 'ok value) (maps:put key (funcall f value) m))
    ('error (maps:put key initial m))))

(defun merge_with (combine first second)
  "Both maps in one, with the function's value for each shared key."
  (maps:merge (maps:merge first second) (intersect_with combine first second)))

(defun intersect_with (combine first second)
  "The shared keys, with the function's values."
  (maps:map (lambda (key value) (funcall combine key (maps:get key first) value)) (maps:intersect first second)))

(defun groups_from_list (key-of items)
  "The items, grouped by the function's value."
  (groups_from_list key-of (lambda (x) x) items))

(defun groups_from_list (key-of value-of items)
  "The second function's values, grouped by those of the first."
  (lists:foldr (lambda (x groups)
                 (let ((key (funcall key-of x)))
                   (maps:put key (cons (funcall value-of x) (maps:get key groups ())) groups)))
               (maps:new)
               items))
