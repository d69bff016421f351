(define-macro (show-all xs) `(for-each display ,xs))
(define (f for-each) (show-all '(1 2)))
