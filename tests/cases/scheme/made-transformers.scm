;; A macro call may stand where a syntax-rules does.
(define (show . all) (write all) (newline))
(define-syntax rule (syntax-rules () ((_ pattern template) (syntax-rules () "One rule." ((_ . pattern) template)))))
(define-syntax swap! (rule (a b) (let ((tmp a)) (set! a b) (set! b tmp))))
(let ((tmp 1) (y 2)) (swap! tmp y) (show tmp y))
(define-macro (constant n) `(rule () ,(* n n)))
(show (let-syntax ((nine (constant 3)) (one (syntax-rules () ((_) 1)))) (+ (nine) (one))))
(define (f x) (define-syntax get (rule () x)) (let ((x 0)) (get)))
(show (f 5))
