;;; The functions of `proplists` that rewrite a list of options.
(defmodule proplists
  (export (expand 2) (normalize 2) (substitute_aliases 2) (substitute_negations 2) (to_map 2)))

(defun substitute_aliases (aliases properties)
  "Renames keys by a list of `#(old new)`."
  (substitute aliases properties
              (match-lambda
                ((new property) (when (is_atom property)) (proplists:property new 'true))
                ((new property) (proplists:property (setelement 1 property new))))))

(defun substitute_negations (negations properties)
  "Renames keys by a list of `#(old new)`, and negates their values."
  (substitute negations properties
              (lambda (new property) (proplists:property new (not (proplists:get_bool (key property) (list property)))))))

(defun substitute (renamings properties rename)
  (lc ((<- property properties))
    (case (lists:keyfind (key property) 1 renamings)
      ((tuple _ new) (funcall rename new property))
      ('false property))))

;; What is no property has a key that no list of renamings can hold.
(defun key
  ((property) (when (is_atom property)) property)
  ((property) (when (> (tuple_size property) 0)) (element 1 property))
  ((_) (make_ref)))

(defun expand (expansions properties)
  "Replaces a key's first property by a list, if it is the one given, and then drops the key's others."
  (lists:append
    (lists:foldl (match-lambda
                   (((tuple wanted replacement) pieces)
                    (expand-one (proplists:property wanted) replacement pieces)))
                 (lc ((<- property properties)) (list property))
                 expansions)))

;; Each property is a piece of its own, so that a replacement is not expanded again.
(defun expand-one (wanted replacement pieces)
  (flet ((is-other (piece) (=/= (lists:map #'key/1 piece) (list (key wanted)))))
    (case (lists:splitwith #'is-other/1 pieces)
      ((tuple before (cons (list first) rest))
       (if (=:= (proplists:property first) wanted)
         (++ before (list replacement) (lists:filter #'is-other/1 rest))
         pieces))
      (_ pieces))))

(defun normalize (properties stages)
  "Applies `aliases`, `negations` and `expand` stages in turn."
  (proplists:compact
    (lists:foldl (match-lambda
                   (((tuple 'aliases aliases) so-far) (substitute_aliases aliases so-far))
                   (((tuple 'negations negations) so-far) (substitute_negations negations so-far))
                   (((tuple 'expand expansions) so-far) (expand expansions so-far)))
                 properties
                 stages)))

(defun to_map (properties stages)
  "`to_map/1` after `normalize`."
  (proplists:to_map (normalize properties stages)))
