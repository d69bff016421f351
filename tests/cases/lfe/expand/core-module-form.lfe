(define-module bare ((doc "Bare.")) ((export (f 0))))
(extend-module ((record (point ((x (cadr origin)) y)))) ((author (cadr me))))
(define-function f ((doc (cadr text))) (lambda () (MODULE)))
