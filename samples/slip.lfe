;; One comma is missing. The macro expands, and the compiler would refuse the result.
(defmodule slip (export (total 2)))

(defmacro with-tax (amount rate)
  `(let ((net ,amount))
     (+ net (* net rate))))

;; LFE says "unbound symbol rate" here. Press f for the cause, and type :fix.
(defun total (lines percent)
  (with-tax (lists:sum lines) (/ percent 100)))
