(define-macro (twice form) `(begin ,form ,form))
