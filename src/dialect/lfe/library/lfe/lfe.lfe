;; The association lists and tree substitutions of the module `lfe`.

(defmodule lfe
  (export (acons 3) (pairlis 2) (pairlis 3) (assoc 2) (assoc-if 2) (assoc-if-not 2)
          (rassoc 2) (rassoc-if 2) (rassoc-if-not 2) (subst 3) (subst-if 3) (subst-if-not 3) (sublis 2)))

(defun acons (key value pairs)
  "An association list with one more pair."
  `((,key . ,value) . ,pairs))

(defun pairlis (keys values)
  "An association list from its keys and its values."
  (pairlis keys values ()))

(defun pairlis (keys values pairs)
  "The same, in front of more pairs."
  (lists:foldr (match-lambda ((`#(,key ,value) later) (acons key value later))) pairs (lists:zip keys values)))

(defun first-pair (test pairs)
  (case (lists:search test pairs)
    (`#(value ,pair) pair)
    ('false ())))

(defun assoc (key pairs)
  "The first pair with this key, or `()`."
  (first-pair (lambda (pair) (andalso (is_list pair) (=/= pair ()) (=:= (car pair) key))) pairs))

(defun assoc-if (test pairs)
  "The first pair whose key passes a test, or `()`."
  (first-pair (lambda (pair) (funcall test (car pair))) pairs))

(defun assoc-if-not (test pairs)
  "The first pair whose key fails a test, or `()`."
  (assoc-if (negated test) pairs))

(defun rassoc (value pairs)
  "The first pair with this value, or `()`."
  (first-pair (lambda (pair) (andalso (is_list pair) (=/= pair ()) (=:= (cdr pair) value))) pairs))

(defun rassoc-if (test pairs)
  "The first pair whose value passes a test, or `()`."
  (first-pair (lambda (pair) (funcall test (cdr pair))) pairs))

(defun rassoc-if-not (test pairs)
  "The first pair whose value fails a test, or `()`."
  (rassoc-if (negated test) pairs))

(defun negated (test)
  (lambda (item) (not (funcall test item))))

;; `replacement` gives a pair whose tail takes a subtree's place, or () to look inside it.
(defun rewrite (replacement tree)
  (case (tuple (funcall replacement tree) tree)
    (`#((,_ . ,new) ,_) new)
    (`#(() (,head . ,tail)) (cons (rewrite replacement head) (rewrite replacement tail)))
    (_ tree)))

(defun subst (new old tree)
  "A tree with one subtree replaced everywhere."
  (sublis (acons old new ()) tree))

(defun subst-if (new test tree)
  "A tree with the subtrees that pass a test replaced."
  (rewrite (lambda (subtree) (if (funcall test subtree) (cons subtree new) ())) tree))

(defun subst-if-not (new test tree)
  "A tree with the subtrees that fail a test replaced."
  (subst-if new (negated test) tree))

(defun sublis (pairs tree)
  "A tree with each key of an association list replaced by its value."
  (rewrite (lambda (subtree) (assoc subtree pairs)) tree))
