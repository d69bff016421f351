;; Two expansions that never end, and why. Press L for the loop view.
(defmodule endless (export all))

;; A cycle: each macro hands the very same call to the other.
(defmacro tick (n) `(tock ,n))
(defmacro tock (n) `(tick ,n))

(defun clock () (tick 12))

;; Growth: the base clause waits for 0, but gets the code (- 3 1).
;; The fix is one comma: (stars ,(- n 1)).
(defmacro stars
  ((list 0) ())
  ((list n) `(cons #\* (stars (- ,n 1)))))

(defun rating () (stars 3))
