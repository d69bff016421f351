;; Handlers, guard and their order with dynamic-wind.
(define (show x) (write x) (newline))
(define (caught thunk) (guard (e ((error-object? e) 'error) (else (list 'raised e))) (thunk)))

(show (map caught (list (lambda () (car 1)) (lambda () (vector-ref (vector) 0)) (lambda () (/ 1 0))
                        (lambda () (5)) (lambda () ((lambda (x) x))) (lambda () nowhere)
                        (lambda () (raise 'up)) (lambda () (length '(1 . 2))) (lambda () 'fine))))
(show (guard (e (#t (cons (error-object-message e) (error-object-irritants e)))) (error "bad:" 1 "two")))
(show (guard (e ((assq 'a e) => cdr) ((assq 'b e))) (raise (list (cons 'a 42)))))
(show (guard (e ((assq 'a e) => cdr) ((assq 'b e))) (raise (list (cons 'b 23)))))
(show (with-exception-handler (lambda (e) (* e 2)) (lambda () (+ 1 (raise-continuable 20)))))
(show (with-exception-handler
       (lambda (e) (list 'outer e))
       (lambda ()
         (with-exception-handler (lambda (e) (raise-continuable (list 'inner e)))
                                 (lambda () (raise-continuable 0))))))
(show (guard (e (#t 'returned)) (with-exception-handler (lambda (e) 1) (lambda () (raise 'no-way-back)))))
(show (call-with-values (lambda () (guard (e (#f 0)) (values 1 2))) list))

(guard (e ((symbol? e) (show 'outer)))
  (guard (e ((string? e) (show 'inner)))
    (dynamic-wind (lambda () (show 'in)) (lambda () (raise 'x)) (lambda () (show 'out)))))

(define depth (make-parameter 0 (lambda (n) (* n 10))))
(show (guard (e (#t (list e (depth)))) (parameterize ((depth 1)) (raise (depth)))))
(show (call/cc (lambda (k) (with-exception-handler (lambda (e) (k (depth))) (lambda () (parameterize ((depth 2)) (error "x")))))))

(define-syntax one (syntax-rules () ((_ x) x)))
(define-macro (grumpy) (raise 'from-the-macro))
(show (caught (lambda () (eval '(grumpy) (interaction-environment)))))
(show (guard (e (#t 'rejected)) (eval '(one 1 2) (interaction-environment))))
(show (eval '(one (let* ((a 1) (b (+ a 1))) b)) (interaction-environment)))
