;; Query handles. A handle holds a function that gives all its answers; options change nothing.

(defmodule qlc
  (export (append 1) (append 2) (e 1) (e 2) (eval 1) (eval 2) (fold 3) (keysort 2) (q 1) (sort 1)))

(defun handle (answers)
  (tuple 'qlc_handle answers))

(defun q
  "The handle for what the macro `qlc` made of a comprehension."
  ((`#(qlc_lc ,query ,_))
   (let ((`#(simple_v1 ,_ ,source ,_) (funcall query)))
     (handle (lambda () (e (funcall source))))))
  ((_) (error 'badarg)))

(defun e
  "The answers of a handle or a list."
  ((`#(qlc_handle ,answers)) (funcall answers))
  ((answers) (when (is_list answers)) answers)
  ((_) (error 'badarg)))

(defun e (query _options)
  "The same; the options are ignored."
  (e query))

(defun eval (query)
  "The same as `e`."
  (e query))

(defun eval (query _options)
  "The same as `e`."
  (e query))

(defun fold (f acc query)
  "Folds a function over the answers."
  (lists:foldl f acc (e query)))

(defun append (queries)
  "A handle for the answers of several, in turn."
  (handle (lambda () (lists:flatmap #'e/1 queries))))

(defun append (first second)
  "A handle for the answers of two, in turn."
  (append (list first second)))

(defun sort (query)
  "A handle for the answers in order."
  (handle (lambda () (lists:sort (e query)))))

(defun keysort (position query)
  "A handle for the answers in the order of one element."
  (handle (lambda () (lists:keysort position (e query)))))
