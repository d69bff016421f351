;; A matcher written with rules, and a program that uses it.
(define (show . all) (write all) (newline))
(define-syntax match
  (syntax-rules ()
    ((_ e) (error "no match" e))
    ((_ e (p body ...) more ...) (let* ((v e) (fail (lambda () (match v more ...)))) (match1 v p (begin body ...) (fail))))))
(define-syntax match1
  (syntax-rules (quote unquote _ ?)
    ((m v _ yes no) yes)
    ((m v () yes no) (if (null? v) yes no))
    ((m v (unquote x) yes no) (let ((x v)) yes))
    ((m v (? test x) yes no) (if (test v) (let ((x v)) yes) no))
    ((m v (a . b) yes no) (if (pair? v) (let ((h (car v)) (t (cdr v))) (match1 h a (match1 t b yes no) no)) no))
    ((m v #(p ...) yes no) (if (vector? v) (let ((l (vector->list v))) (match1 l (p ...) yes no)) no))
    ((m v k yes no) (if (equal? v 'k) yes no))))
(define (derive e)
  (match e ((? number? n) 0) (x 1) ((+ ,h ,t) `(+ ,(derive h) ,(derive t))) ((* ,v ,fail) `(+ (* ,v ,(derive fail)) (* ,(derive v) ,fail))) (#(,l _) l)))
(show (derive '(+ (* x x) (* 3 x))) (derive #(1 2)))
(show (guard (e (#t (cons (error-object-message e) (error-object-irritants e)))) (derive 'y)))
