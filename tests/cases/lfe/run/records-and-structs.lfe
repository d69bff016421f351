;;; Records and structs in expressions, patterns and guards.
(defmodule records-and-structs (export (main 0) (id 1)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defrecord point (x 0) (y 0) label)
(defrecord line (from (make-point)) (to (make-point x 1)) (stamp (id 'computed)))
(defstruct name (age 0) (tags '(new)))

(defun id (x) x)

(defun describe
  (((match-point x 0 y 0)) 'origin)
  (((= (match-point x x) p)) (when (== x (point-y p))) 'diagonal)
  (((match-line from (match-point x x))) (tuple 'line x))
  ((p) (when (is-point p)) 'point)
  (((struct records-and-structs age age)) (when (> age 17)) 'adult)
  ((s) (when (is-struct s)) 'struct)
  ((_) 'other))

(defun main ()
  (let ((p (make-point x 3 label "p"))
        (s (struct records-and-structs name 'ann)))
    (each p (make-line) (point-x p) (set-point-y p 4) (set-point p x 1 y 2) (update-point p label 'q) (update-point-x p 9)
          (fields-point) (size-point) (point-y) (is-point p) (is-point (id #(point 1))) (is_record p 'point 4)
          (record point _ 7 x 1) (record-field p point label) (record-update p point y 5) (record-index point label) (is-record p line)
          (point-x (id #(other 1 2 3))) (set-point-x (id 'atom) 1)
          (lists:keyfind 3 (point-x) (list (make-point) p))
          (lists:map #'describe/1 (list (make-point) (make-point x 2 y 2) (make-line) p s (struct-update s records-and-structs age 30) 1))
          s (struct-field s records-and-structs tags) (is-struct s records-and-structs) (is-struct (id #m()))
          (struct-field (id #m()) records-and-structs age) (struct-update (id 1) records-and-structs age 1)
          (records-and-structs:__struct__) (records-and-structs:__struct__ '(#(age 3))) (records-and-structs:__struct__ '(#(size 3))))))
