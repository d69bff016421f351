; The reader has the same message as the evaluator.
(define (f x) (+ x 1)
