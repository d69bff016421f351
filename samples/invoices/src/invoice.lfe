;; An invoice is a list of #(count price).
(defmodule invoice
  (export (net 1) (gross 1)))

(defun net (lines)
  (lists:sum (lc ((<- `#(,count ,price) lines))
               (* count (money:cents price)))))

(defun gross (lines)
  (money:with_tax (net lines)))
