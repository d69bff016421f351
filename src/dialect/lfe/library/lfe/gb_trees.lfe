;;; Search trees, as `#(size node)`. A node is `nil` or `#(key value smaller larger)`.
;;; An insertion that goes too deep rebuilds the lowest node above it that is too tall for its size.
(defmodule gb_trees
  (export (balance 1) (delete 2) (delete_any 2) (empty 0) (enter 3) (from_orddict 1) (get 2) (insert 3)
          (is_defined 2) (is_empty 1) (iterator 1) (iterator_from 2) (keys 1) (largest 1) (lookup 2) (map 2)
          (next 1) (size 1) (smallest 1) (take 2) (take_any 2) (take_largest 1) (take_smallest 1) (to_list 1)
          (update 3) (values 1)))

(defun empty () "An empty tree." #(0 nil))

(defun is_empty (tree) "Whether there is no key." (=:= tree (empty)))

(defun size
  "How many keys there are."
  (((tuple count _)) count))

(defun lookup
  "`#(value value)` for a key, or `none`."
  ((key (tuple _ root)) (find key root)))

(defun find
  ((_ 'nil) 'none)
  ((key (tuple here value smaller larger))
   (if (== key here) (tuple 'value value) (find key (if (< key here) smaller larger)))))

(defun is_defined (key tree) "Whether a key is there." (=/= (lookup key tree) 'none))

(defun get (key tree)
  "The value of a key."
  (case (lookup key tree)
    ((tuple 'value value) value)
    ('none (error 'function_clause))))

;; Replaces the node of a key that is there with the function's value for it.
(defun change
  ((key f (= (tuple here _ smaller larger) node))
   (cond ((< key here) (setelement 3 node (change key f smaller)))
         ((> key here) (setelement 4 node (change key f larger)))
         ('true (funcall f node)))))

(defun update
  "Sets a key that is there."
  ((key value (tuple count root)) (tuple count (change key (lambda (node) (setelement 2 node value)) root))))

(defun enter (key value tree)
  "Sets a key."
  (if (is_defined key tree) (update key value tree) (insert key value tree)))

(defun insert
  "Adds a key that is not there."
  ((key value (tuple count root))
   (tuple (+ count 1) (element 1 (place key value root (* (+ count 1) (+ count 1)))))))

;; Gives the new node, and whether it still needs rebuilding. `room` halves at each level.
(defun place
  ((key value 'nil room) (tuple (tuple key value 'nil 'nil) (=:= room 0)))
  ((key _ (tuple here _ _ _) _) (when (== key here)) (error (tuple 'key_exists key)))
  ((key value node room)
   (let* ((side (if (< key (element 1 node)) 3 4))
          ((tuple child too-deep) (place key value (element side node) (bsr room 1)))
          (new (setelement side node child)))
     (if too-deep (rebuild-if-tall new) (tuple new 'false)))))

(defun rebuild-if-tall (node)
  (let* ((pairs (entries node ()))
         (count (length pairs)))
    (if (> (bsl 1 (- (height node) 1)) (* count count))
      (tuple (build pairs) 'false)
      (tuple node 'true))))

(defun height
  (('nil) 0)
  (((tuple _ _ smaller larger)) (+ 1 (max (height smaller) (height larger)))))

(defun build
  ((()) 'nil)
  ((pairs)
   (let (((tuple before (cons (tuple key value) after)) (lists:split (div (length pairs) 2) pairs)))
     (tuple key value (build before) (build after)))))

(defun entries
  (('nil later) later)
  (((tuple key value smaller larger) later) (entries smaller (cons (tuple key value) (entries larger later)))))

(defun from_orddict (pairs) "A tree of sorted pairs." (tuple (length pairs) (build pairs)))

(defun to_list
  "The keys and values in order, as pairs."
  (((tuple _ root)) (entries root ())))

(defun balance (tree) "The tree at its least height." (from_orddict (to_list tree)))

(defun keys (tree) "The keys, in order." (element 1 (lists:unzip (to_list tree))))

(defun values (tree) "The values, in the order of their keys." (element 2 (lists:unzip (to_list tree))))

(defun map (f tree) "The same keys, with the function's values." (from_orddict (orddict:map f (to_list tree))))

(defun delete
  "Removes a key that is there."
  ((key (tuple count root)) (tuple (- count 1) (change key #'without-top/1 root))))

(defun without-top
  (((tuple _ _ 'nil larger)) larger)
  (((tuple _ _ smaller 'nil)) smaller)
  (((tuple _ _ smaller larger))
   (let (((tuple key value) (outermost 3 larger)))
     (tuple key value smaller (change key #'without-top/1 larger)))))

(defun delete_any (key tree) "Removes a key, if it is there." (if (is_defined key tree) (delete key tree) tree))

(defun take (key tree)
  "A key's value and the tree without it."
  (tuple (gb_trees:get key tree) (delete key tree)))

(defun take_any (key tree) "As `take`, or `error`." (if (is_defined key tree) (take key tree) 'error))

(defun outermost
  ((side (= (tuple key value _ _) node))
   (case (element side node)
     ('nil (tuple key value))
     (child (outermost side child)))))

(defun smallest (tree) "The least key and its value." (outermost 3 (element 2 tree)))

(defun largest (tree) "The greatest key and its value." (outermost 4 (element 2 tree)))

(defun take_smallest (tree) "The least key, its value, and the rest." (with-rest (smallest tree) tree))

(defun take_largest (tree) "The greatest key, its value, and the rest." (with-rest (largest tree) tree))

(defun with-rest (entry tree)
  (erlang:append_element entry (delete (element 1 entry) tree)))

;; An iterator is a list of the nodes whose entry and larger side are to come.
(defun iterator (tree) "A start for `next`." (descend (element 2 tree) ()))

(defun descend
  (('nil later) later)
  ((node later) (descend (element 3 node) (cons node later))))

(defun iterator_from (key tree)
  "A start for `next`, at a key."
  (descend-to key (element 2 tree) ()))

(defun descend-to
  ((_ 'nil later) later)
  ((key (tuple here _ _ larger) later) (when (< here key)) (descend-to key larger later))
  ((key node later) (descend-to key (element 3 node) (cons node later))))

(defun next
  "`#(key value iterator)`, or `none`."
  (((cons (tuple key value _ larger) later)) (tuple key value (descend larger later)))
  ((()) 'none))
