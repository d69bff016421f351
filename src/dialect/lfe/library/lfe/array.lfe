;;; Arrays counted from 0, as `#(array size fixed default entries)`. The entries are a map by index.
(defmodule array
  (export (default 1) (fix 1) (foldl 3) (foldr 3) (from_list 1) (from_list 2) (from_orddict 1) (from_orddict 2)
          (get 2) (is_array 1) (is_fix 1) (map 2) (new 0) (new 1) (new 2) (relax 1) (reset 2) (resize 1)
          (resize 2) (set 3) (size 1) (sparse_foldl 3) (sparse_foldr 3) (sparse_map 2) (sparse_size 1)
          (sparse_to_list 1) (sparse_to_orddict 1) (to_list 1) (to_orddict 1)))

(defun new () "An empty array that grows." (tuple 'array 0 'false 'undefined (maps:new)))

(defun new (options) "An array with a size, or the options `size`, `fixed` and `default`." (configure options (new)))

(defun new (count options) "An array of a fixed size, with options." (configure options (new count)))

(defun configure
  (((tuple 'default value) a) (setelement 4 a value))
  (((tuple 'fixed fixed) a) (when (is_boolean fixed)) (setelement 3 a fixed))
  (('fixed a) (fix a))
  (((tuple 'size count) a) (fix (resize count a)))
  ((options a) (when (is_list options)) (lists:foldl #'configure/2 a options))
  ((count a) (fix (resize count a))))

(defun is_array (a) "Whether it is an array." (erlang:is_record a 'array 5))

(defun checked (a)
  (if (is_array a) a (error 'badarg)))

(defun size (a) "How many entries there are." (element 2 (checked a)))

(defun is_fix (a) "Whether the size is fixed." (element 3 (checked a)))

(defun default (a) "The value of entries that are not set." (element 4 (checked a)))

(defun fix (a) "Fixes the size." (setelement 3 (checked a) 'true))

(defun relax (a) "Lets the array grow." (setelement 3 (checked a) 'false))

(defun entries-for (index a)
  (if (andalso (is_integer index) (>= index 0) (orelse (< index (array:size a)) (not (is_fix a))))
    (element 5 a)
    (error 'badarg)))

(defun get (index a) "The value at an index." (maps:get index (entries-for index a) (default a)))

(defun set (index value a)
  "Sets the value at an index."
  (let ((entries (maps:put index value (entries-for index a))))
    (setelement 2 (setelement 5 a entries) (max (array:size a) (+ index 1)))))

(defun reset (index a) "Gives an index the default value." (setelement 5 a (maps:remove index (entries-for index a))))

(defun resize
  "Changes the size."
  ((count a) (when (is_integer count) (>= count 0))
   (setelement 2 (setelement 5 (checked a) (entries-below count (array:size a) (element 5 a))) count))
  ((_ _) (error 'badarg)))

(defun entries-below (count size entries)
  (if (< (- size count) (map_size entries))
    (maps:without (lists:seq (min count size) (- size 1)) entries)
    (maps:filter (lambda (index _) (< index count)) entries)))

(defun resize (a) "Cuts the array after its last value that is not the default." (resize (sparse_size a) a))

(defun from_list (items) "An array of a list's items." (from_list items 'undefined))

(defun from_list (items value)
  "An array of a list's items, with a default."
  (from_orddict (lists:enumerate 0 items) value))

(defun from_orddict (pairs) "An array of sorted pairs of index and value." (from_orddict pairs 'undefined))

(defun from_orddict (pairs value)
  "An array of sorted pairs, with a default."
  (tuple 'array (end-of pairs) 'false value (maps:from_list pairs)))

(defun end-of
  ((()) 0)
  ((pairs) (+ (element 1 (lists:last pairs)) 1)))

(defun to_list
  "The values."
  (((tuple 'array count _ value entries))
   (lists:map (lambda (index) (maps:get index entries value)) (lists:seq 0 (- count 1))))
  ((_) (error 'badarg)))

(defun to_orddict (a) "Each index with its value." (lists:enumerate 0 (to_list a)))

(defun sparse_to_orddict (a)
  "Each index with its value, but for defaults."
  (orddict:filter (lambda (_ value) (=/= value (default a))) (maps:to_list (element 5 (checked a)))))

(defun sparse_to_list (a) "The values, but for defaults." (element 2 (lists:unzip (sparse_to_orddict a))))

(defun sparse_size (a) "The size up to the last value that is not the default." (end-of (sparse_to_orddict a)))

(defun foldl (f acc a) "Folds over indexes and values, from the first." (orddict:fold f acc (to_orddict a)))

(defun foldr (f acc a) "Folds from the last." (orddict:fold f acc (lists:reverse (to_orddict a))))

(defun sparse_foldl (f acc a) "As `foldl`, but for defaults." (orddict:fold f acc (sparse_to_orddict a)))

(defun sparse_foldr (f acc a)
  "As `foldr`, but for defaults."
  (orddict:fold f acc (lists:reverse (sparse_to_orddict a))))

(defun map (f a)
  "The function's value for each index and value."
  (setelement 5 a (maps:from_list (orddict:map f (to_orddict a)))))

(defun sparse_map (f a)
  "As `map`, but for defaults."
  (setelement 5 a (maps:from_list (orddict:map f (sparse_to_orddict a)))))
