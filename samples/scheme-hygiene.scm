;; A syntax-case macro binds `it` for its caller, who gets another `it` all the same.

(define it 'nobody)

;; Runs the body with `it` as the test's value, if that is true.
(define-syntax when-found
  (lambda (call)
    (syntax-case call ()
      ((keyword test)
       #'test)
      ((keyword test body ...)
       #'(let ((it test))
           (when it body ...))))))

(define (greet id people)
  (when-found (assv id people)
    (display (list 'hello it))
    (newline)))

(greet 2 '((1 . ada) (2 . grace)))  ; (hello nobody)
