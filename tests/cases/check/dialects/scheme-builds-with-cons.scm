(define-macro (again x) (let ((form (list 'again x))) form))
(again 1)
