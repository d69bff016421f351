;; One comma is missing, and the compiler would refuse the result. Press f for the cause, then type :fix.
(defmodule slip (export (total 2)))

(defmacro with-tax (amount rate)
  `(let ((net ,amount))
     (+ net (* net rate))))

(defun total (lines percent)
  (with-tax (lists:sum lines) (/ percent 100)))
