;;; The functions of `lists` that call a function.
;;; Some match with `case` and some with clauses, so that a non-list raises what it does in Erlang.
(defmodule lists
  (export (all 2) (any 2) (dropwhile 2) (filter 2) (filtermap 2) (flatmap 2) (foldl 3) (foldr 3) (foreach 2)
          (keymap 3) (map 2) (mapfoldl 3) (mapfoldr 3)
          (merge 3) (partition 2) (search 2) (sort 2) (splitwith 2) (takewhile 2) (umerge 3) (uniq 2)
          (usort 2) (zipwith 3) (zipwith3 4)))

(defun map (f items)
  "The function's value for each item."
  (case items
    ((cons x rest) (let ((y (funcall f x))) (cons y (lists:map f rest))))
    (() ())))

(defun foreach
  "Calls the function on each item."
  ((f (cons x rest)) (funcall f x) (lists:foreach f rest))
  ((_ ()) 'ok))

(defun foldl (f acc items)
  "Folds from the first item."
  (case items
    ((cons x rest) (lists:foldl f (funcall f x acc) rest))
    (() acc)))

(defun foldr (f acc items)
  "Folds from the last item."
  (lists:foldl f acc (lists:reverse items)))

(defun filter (test items)
  "The items that pass a test."
  (lc ((<- x items) (funcall test x)) x))

(defun filtermap
  "Keeps, drops or replaces each item, for `true`, `false` or `#(true new)`."
  ((f (cons x rest))
   (case (funcall f x)
     ('true (cons x (filtermap f rest)))
     ((tuple 'true y) (cons y (filtermap f rest)))
     ('false (filtermap f rest))))
  ((_ ()) ()))

(defun flatmap
  "Joins the function's lists for all items."
  ((f (cons x rest)) (let ((ys (funcall f x))) (++ ys (flatmap f rest))))
  ((_ ()) ()))

(defun all (test items)
  "Whether every item passes a test."
  (case items
    ((cons x rest) (case (funcall test x) ('true (all test rest)) ('false 'false)))
    (() 'true)))

(defun any (test items)
  "Whether some item passes a test."
  (case items
    ((cons x rest) (case (funcall test x) ('true 'true) ('false (any test rest))))
    (() 'false)))

(defun search
  "`#(value item)` for the first that passes a test, or `false`."
  ((test (cons x rest)) (case (funcall test x) ('true (tuple 'value x)) ('false (search test rest))))
  ((_ ()) 'false))

(defun partition (test items)
  "The items that pass a test, and the others."
  (partition test items () ()))

(defun partition
  ((test (cons x rest) yes no)
   (case (funcall test x)
     ('true (partition test rest (cons x yes) no))
     ('false (partition test rest yes (cons x no)))))
  ((_ () yes no) (tuple (lists:reverse yes) (lists:reverse no))))

(defun splitwith (test items)
  "The first items that pass a test, and the rest."
  (splitwith test items ()))

(defun splitwith
  ((test (= (cons x rest) items) taken)
   (case (funcall test x)
     ('true (splitwith test rest (cons x taken)))
     ('false (tuple (lists:reverse taken) items))))
  ((_ () taken) (tuple (lists:reverse taken) ())))

(defun takewhile (test items)
  "The first items that pass a test."
  (element 1 (splitwith test items ())))

(defun dropwhile (test items)
  "The items from the first that fails a test."
  (element 2 (splitwith test items ())))

(defun mapfoldl
  "Maps and folds at once, from the first item."
  ((f acc (cons x rest))
   (let (((tuple y next) (funcall f x acc)))
     (let (((tuple ys last) (mapfoldl f next rest)))
       (tuple (cons y ys) last))))
  ((_ acc ()) (tuple () acc)))

(defun mapfoldr (f acc items)
  "Maps and folds at once, from the last item."
  (let (((tuple ys last) (mapfoldl f acc (lists:reverse items))))
    (tuple (lists:reverse ys) last)))

(defun keymap (f n tuples)
  "Maps the function over one position of each tuple."
  (lists:map (lambda (t) (setelement n t (funcall f (element n t)))) tuples))

(defun zipwith
  "The function's value for the items of two lists, pair by pair."
  ((f (cons x xs) (cons y ys)) (let ((z (funcall f x y))) (cons z (zipwith f xs ys))))
  ((_ () ()) ()))

(defun zipwith3 (f xs ys zs)
  "The function's value for the items of three lists."
  (lists:map (match-lambda (((tuple x y z)) (funcall f x y z))) (lists:zip3 xs ys zs)))

(defun uniq (f items)
  "The first item for each value of the function."
  (let ((keyed (lists:map (lambda (x) (tuple (funcall f x) x)) items)))
    (let ((firsts (maps:from_list (lists:reverse keyed))))
      (lists:map (lambda (key) (maps:get key firsts)) (lists:uniq (element 1 (lists:unzip keyed)))))))

(defun sort
  "Sorts by a test of whether two items are in order."
  ((in-order (= (cons _ (cons _ _)) items))
   (let (((tuple front back) (lists:split (div (length items) 2) items)))
     (merge in-order (sort in-order front) (sort in-order back))))
  ((_ items) (when (is_list items)) items))

(defun merge
  "Merges two lists that are sorted by a test."
  ((in-order (= (cons x xs) left) (= (cons y ys) right))
   (case (funcall in-order x y)
     ('true (cons x (merge in-order xs right)))
     ('false (cons y (merge in-order left ys)))))
  ((_ () right) right)
  ((_ left ()) left))

(defun usort (in-order items)
  "Sorts by a test, keeping the first of equal items."
  (distinct in-order (sort in-order items)))

(defun umerge (in-order left right)
  "Merges by a test, keeping the first of equal items."
  (distinct in-order (merge in-order left right)))

(defun distinct
  ((in-order (cons x (= (cons y others) rest)))
   (if (funcall in-order y x) (distinct in-order (cons x others)) (cons x (distinct in-order rest))))
  ((_ short) short))
