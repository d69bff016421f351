;; Macros expand in patterns and guards too, so one macro can build and match.
(defmodule patterns (export (main 0)))

(defmacro point (x y) `(tuple 'point ,x ,y))
(defmacro positive? (n) `(> ,n 0))

;; Here (point ...) is a pattern, and (positive? ...) is part of a guard.
(defun quadrant
  (((point 0 0)) 'origin)
  (((point x y)) (when (positive? x) (positive? y)) 'first)
  (((point _ _)) 'elsewhere))

;; Here the same macro takes one point apart and makes another.
(defun mirror
  (((point x y)) (point (- x) (- y))))

(defun main ()
  (let ((p (point -3 -4)))
    (io:format "~p ~p~n" (list (quadrant p) (quadrant (mirror p))))))
