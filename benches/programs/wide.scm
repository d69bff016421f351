(define-macro (pipe x . steps)
  (if (null? steps) x `(pipe (,(caar steps) ,x ,@(cdar steps)) ,@(cdr steps))))
(define-macro (all-of e . es) (if (null? es) e `(if ,e (all-of ,@es) #f)))
(define-macro (props . pairs) `(list ,@(map (lambda (p) `(cons ',(car p) ,(cadr p))) pairs)))

(define (handle-COUNT a amount)
  (let* ((balance (pipe (car a) (+ amount) (max 0) (min COUNT)))
         (valid (all-of (> balance 0) (pair? a) (< amount COUNT))))
    (props (id (cdr a)) (valid valid) (next (cons balance a)))))
