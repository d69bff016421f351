;;; Functions in the manner of Common Lisp. It stands in for LFE's module where that has no source.
(defmodule cl
  (export-macro do)
  (export (acons 3) (adjoin 2) (assoc 2) (assoc-if 2) (assoc-if-not 2) (butlast 1) (car 1) (cdr 1) (coerce 2) (count 2)
          (count-if 2) (count-if-not 2) (elt 2) (every 2) (find 2) (find-if 2) (find-if-not 2) (first 1) (get 2) (get 3)
          (get-properties 2) (getf 2) (getf 3) (getl 2) (intersection 2) (last 1) (length 1) (make-cl-bool 1)
          (make-lfe-bool 1) (mapc 2) (mapcar 2) (mapl 2) (maplist 2) (member 2) (member-if 2) (member-if-not 2)
          (notany 2) (notevery 2) (nth 2) (nthcdr 2) (pairlis 2) (pairlis 3) (position 2) (position-if 2)
          (position-if-not 2) (posix-argv 0) (putf 3) (putprop 3) (rassoc 2) (rassoc-if 2) (rassoc-if-not 2) (reduce 2)
          (reduce 4) (reduce 6) (remf 2) (remove 2) (remove-duplicates 1) (remove-if 2) (remove-if-not 2) (remprop 2)
          (rest 1) (reverse 1) (set-difference 2) (set-exclusive-or 2) (some 2) (sublis 2) (subsetp 2) (subst 3)
          (subst-if 3) (subst-if-not 3) (substitute 3) (substitute-if 3) (substitute-if-not 3) (symbol-name 1)
          (symbol-plist 1) (type-of 1) (union 2)))

(defmacro do
  (`(,variables (,test ,result) . ,body)
   (let (((tuple names starts steps) (lists:unzip3 (lists:map #'erlang:list_to_tuple/1 variables)))
         (again '|\|-do-func-\||))
     `(letrec-function ((,again (lambda ,names (if ,test ,result (let ((do-state (progn ,@body))) (,again ,@steps))))))
        (,again ,@starts)))))

(defun make-lfe-bool (x) (=/= x ()))
(defun make-cl-bool (('false) ()) (('true) 'true))

(defun same (x) (lambda (other) (=:= other x)))
(defun negated (test) (lambda (x) (not (funcall test x))))

(defun tails
  ((()) ())
  (((= (cons _ rest) items)) (cons items (tails rest))))

(defun mapcar (f items) (lists:map f items))
(defun maplist (f items) (lists:map f (tails items)))
(defun mapc (f items) (lists:foreach f items) items)
(defun mapl (f items) (lists:foreach f (tails items)) items)

;;; Property lists, whose keys and values come in turn.

(defun get-properties
  ((() _) (tuple () () ()))
  (((= (list* key value rest) plist) keys)
   (if (lists:member key keys) (tuple key value plist) (get-properties rest keys))))

(defun getf (plist key) (getf plist key ()))

(defun getf (plist key default)
  (case (get-properties plist (list key))
    ((tuple _ _ ()) default)
    ((tuple _ value _) value)))

(defun putf
  ((() value key) (list key value))
  (((list* key _ rest) value key) (list* key value rest))
  (((list* other kept rest) value key) (list* other kept (putf rest value key))))

(defun remf
  ((() _) ())
  (((list* key _ rest) key) rest)
  (((list* other kept rest) key) (list* other kept (remf rest key))))

(defun symbol-name (symbol) (atom_to_list symbol))
(defun symbol-plist (symbol) (persistent_term:get (tuple 'cl symbol) ()))
(defun set-plist (symbol plist) (persistent_term:put (tuple 'cl symbol) plist) 'true)
(defun get (symbol key) (get symbol key ()))
(defun get (symbol key default) (getf (symbol-plist symbol) key default))
(defun getl (symbol keys) (element 3 (get-properties (symbol-plist symbol) keys)))
(defun putprop (symbol value key) (set-plist symbol (putf (symbol-plist symbol) value key)))
(defun remprop (symbol key) (set-plist symbol (remf (symbol-plist symbol) key)))

;;; Sequences, which are lists or tuples.

(defun listed (sequence) (if (is_tuple sequence) (tuple_to_list sequence) sequence))
(defun like (sequence items) (if (is_tuple sequence) (list_to_tuple items) items))

(defun elt (index sequence) (if (is_tuple sequence) (element (+ index 1) sequence) (nth index sequence)))
(defun length (sequence) (if (is_tuple sequence) (tuple_size sequence) (erlang:length sequence)))
(defun reverse (sequence) (like sequence (lists:reverse (listed sequence))))
(defun some (test sequence) (lists:any test (listed sequence)))
(defun every (test sequence) (lists:all test (listed sequence)))
(defun notany (test sequence) (not (some test sequence)))
(defun notevery (test sequence) (not (every test sequence)))

;; As in LFE 2.2.0, the function is given the item first, and without `initial-value` starts from ().
(defun reduce (f items) (fold f items ()))
(defun reduce (f items key value) (fold f items (list key value)))
(defun reduce (f items key value other-key other) (fold f items (list key value other-key other)))

(defun fold (f items options)
  (call 'lists (if (=:= (getf options 'from-end) 'true) 'foldr 'foldl) f (getf options 'initial-value) items))

(defun remove (x sequence) (remove-if (same x) sequence))
(defun remove-if (test sequence) (remove-if-not (negated test) sequence))
(defun remove-if-not (test sequence) (like sequence (lists:filter test (listed sequence))))
(defun remove-duplicates (sequence) (like sequence (lists:reverse (lists:uniq (lists:reverse (listed sequence))))))

(defun substitute (new old sequence) (substitute-if new (same old) sequence))
(defun substitute-if (new test sequence) (like sequence (lc ((<- x (listed sequence))) (if (funcall test x) new x))))
(defun substitute-if-not (new test sequence) (substitute-if new (negated test) sequence))

(defun find (x items) (find-if (same x) items))
(defun find-if (test items) (first (lists:dropwhile (negated test) items)))
(defun find-if-not (test items) (find-if (negated test) items))

(defun position (x items) (position-if (same x) items))
(defun position-if-not (test items) (position-if (negated test) items))

(defun position-if (test items)
  (case (lists:splitwith (negated test) items)
    ((tuple _ ()) ())
    ((tuple before _) (erlang:length before))))

(defun count (x items) (count-if (same x) items))
(defun count-if (test items) (erlang:length (lists:filter test items)))
(defun count-if-not (test items) (count-if (negated test) items))

;;; Lists, and lists as sets.

(defun first ((()) ()) (((cons x _)) x))
(defun rest ((()) ()) (((cons _ others)) others))
(defun car (items) (first items))
(defun cdr (items) (rest items))
(defun nth (index items) (if (or (< index 0) (=:= items ())) () (if (=:= index 0) (first items) (nth (- index 1) (rest items)))))
(defun nthcdr (count items) (lists:nthtail count items))
(defun last (items) (lists:last items))
(defun butlast (items) (lists:droplast items))

(defun member (x items) (lists:member x items))
(defun member-if (test items) (lists:any test items))
(defun member-if-not (test items) (lists:any (negated test) items))
(defun adjoin (x items) (if (member x items) items (cons x items)))
(defun union (a b) (++ (set-difference a b) b))
(defun among (items) (let ((all (maps:from_keys items ()))) (lambda (x) (is_map_key x all))))
(defun intersection (a b) (lists:filter (among b) a))
(defun set-difference (a b) (lists:filter (negated (among b)) a))
(defun set-exclusive-or (a b) (++ (set-difference a b) (set-difference b a)))
(defun subsetp (a b) (=:= (set-difference a b) ()))

(defun acons (key value pairs) (lfe:acons key value pairs))
(defun pairlis (keys values) (lfe:pairlis keys values))
(defun pairlis (keys values pairs) (lfe:pairlis keys values pairs))
(defun assoc (key pairs) (lfe:assoc key pairs))
(defun assoc-if (test pairs) (lfe:assoc-if test pairs))
(defun assoc-if-not (test pairs) (lfe:assoc-if-not test pairs))
(defun rassoc (value pairs) (lfe:rassoc value pairs))
(defun rassoc-if (test pairs) (lfe:rassoc-if test pairs))
(defun rassoc-if-not (test pairs) (lfe:rassoc-if-not test pairs))
(defun subst (new old tree) (lfe:subst new old tree))
(defun subst-if (new test tree) (lfe:subst-if new test tree))
(defun subst-if-not (new test tree) (lfe:subst-if-not new test tree))
(defun sublis (pairs tree) (lfe:sublis pairs tree))

;;; Types.

(defun type-of (x)
  (cond ((is_boolean x) 'boolean)
        ((is_atom x) 'atom)
        ((is_integer x) 'integer)
        ((is_float x) 'float)
        ((io_lib:printable_latin1_list x) 'string)
        ((io_lib:printable_unicode_list x) 'unicode)
        ((is_list x) 'list)
        ((is_tuple x) 'tuple)
        ((is_binary x) 'binary)
        ((is_bitstring x) 'bitstring)
        ((is_map x) 'map)
        ((is_pid x) 'pid)
        ((is_reference x) 'reference)
        ((is_function x) 'function)))

(defun coerce
  ((x 't) x)
  ((x type) (when (is_list x) (orelse (=:= type 'vector) (=:= type 'tuple))) (list_to_tuple x))
  ((x 'atom) (when (is_list x)) (list_to_atom x))
  ((x 'list) (when (is_tuple x)) (tuple_to_list x))
  ((x 'list) (when (is_atom x)) (atom_to_list x))
  ((x 'list) (when (is_bitstring x)) (bitstring_to_list x))
  ((x 'character) (when (is_atom x)) (hd (atom_to_list x)))
  (((cons x _) 'character) x)
  ((x 'integer) (when (is_float x)) (trunc x))
  ((x 'float) (when (is_number x)) (float x)))

(defun posix-argv () (init:get_arguments))
