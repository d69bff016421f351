(define-macro (swap! a b) (let ((tmp (gensym))) `(let ((,tmp ,a)) (set! ,a ,b) (set! ,b ,tmp))))
(define (f tmp other) (swap! tmp other) (list tmp other))
