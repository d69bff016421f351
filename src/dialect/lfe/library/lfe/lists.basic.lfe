;;; The functions of `lists` that most macros make do with. They stand apart from lists.lfe,
;;; because to read all of that is an eighth of the time for a small file.
(defmodule lists.basic
  (export (filter 2) (foldl 3) (foldr 3) (foreach 2) (map 2)))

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
