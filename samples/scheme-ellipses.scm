;; Rules, literals and ellipses: which rule matches, and what each pattern variable holds.

(define-syntax collect
  (syntax-rules (for in if)
    ((_ result)
     (list result))
    ((_ result if test clause ...)
     (if test (collect result clause ...) '()))
    ((_ result for name in items clause ...)
     (append-map (lambda (name) (collect result clause ...)) items))))

;; `name` stands under one ellipsis and `value` under two, so it holds a list of lists.
(define-syntax totals
  (syntax-rules ()
    ((_ (name value ...) ...)
     (list (cons 'name (+ value ...)) ...))))

(display (collect (list x y) for x in '(1 2 3) for y in '(1 2 3) if (< x y)))
(newline)
(display (totals (tea 2 3) (cake 4) (water)))
(newline)
