;; A macro's body is interpreted and a function's is compiled, and LFE gives some forms two meanings.
(defmodule interpreted-and-compiled (export (main 0)))

(defrecord point x y)

(defmacro with-offset (function)
  (let ((offset 10))
    (funcall function 1)))

(defmacro accessors ()
  `',(list (lists:map #'cdr/1 '((a b) (c d))) (funcall #'tref/2 #(a b) 2) (funcall #'map/2 'k 'v)))

(eval-when-compile
  (defun scaled (n) (* n factor)))

(defmacro faults-not-reached
  ((list n) (when (=:= n nothing)) ''never)
  ((list 0 (no pattern)) ''never)
  ((list factor) (scaled 2))
  ((no pattern) ''never))

(defun twice (n) (* 2 n))

(defun sized
  ((value) (when (is_record value 'point)) 'whole)
  ((value) (erlang:is_record value 'point)))

(defun main ()
  (io:format "~w~n" (list (with-offset (lambda (n) (+ n offset)))))
  (io:format "~w~n" (list (accessors)))
  (io:format "~w~n" (list (faults-not-reached 3)))
  (io:format "~w~n" (list (funcall 'twice 4)))
  (io:format "~w~n" (list (lists:map #'sized/1 '(#(point 1 2) #(point 1)))))
  (io:format "~w~n" (list (list (< 3 1 2) (eval '(< 1 2 3)) (eval '(== 1 1 'true))))))
