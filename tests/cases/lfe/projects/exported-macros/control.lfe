(defmodule control
  (export (private 1))
  (export-macro unless sum-of doubled))

(eval-when-compile
  (defun chain
    (((list last)) last)
    (((cons first rest)) `(+ ,first ,(chain rest)))))

(defmacro unless (test value) `(if ,test 'skipped ,value))

(defmacro sum-of terms (chain terms))

;; The body sees this module's `twice`, and the result sees the caller's.
(defmacro doubled (x) `(twice ,(twice x)))

(defmacro twice (x) `(* 2 ,x))

(defun private (x) (twice x))
