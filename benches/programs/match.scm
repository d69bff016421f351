(use-modules (ice-9 match))

(define (depth tree)
  (match tree
    (() 0)
    (('node left right) (+ 1 (max (depth left) (depth right))))
    ((? number?) 1)))

(display (depth '(node (node 1 2) ())))
