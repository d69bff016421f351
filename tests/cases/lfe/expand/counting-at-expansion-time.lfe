(defmodule counting (export all))
(eval-when-compile
  (put 'count 0)
  (defun next () (put 'count (+ (get 'count) 1))))
(defmacro tick () (next))
(defmacro fresh (body) (let ((name (list_to_atom (++ "tmp" (integer_to_list (next)))))) `(let ((,name ,body)) ,name)))
(defmacro ticks-in-body () (tick))
(defun a () (list (tick) (fresh (tick)) (tick)))
(defun b () (list (ticks-in-body) (ticks-in-body)))
