;; Levels, vectors and tails.
(define (show . all) (write all) (newline))
(define x 5) (define l '(1 2))
(show `(1 . ,x) `(,@l . ,x) `(,@l ,@l) `(,@'() . tail) `#(a ,x ,@l) `,x `(0 ,@x) `#() `())
(show `(a `(b ,(c ,x))) `(a `(b ,,x ,',x ,@,@l)) `(1 ```,,@,,@(list x) 4))
(show `(a `#(b ,(c ,@l))) `(unquote x) `(a unquote x) '`(a ,b ,@c) `(quote ,x) `',x `(a . `(,x ,,x)))
(show `(1 (unquote x x)) `(1 (unquote-splicing l l) 2) `(1 (unquote)))
(show `(1 `(2 (unquote ,x ,x))) `(unquote . 1) `#(unquote x))
(show (eq? l (cdr `(0 ,@l))) `(,@l) `((,@l) #((,x))) `("s" #\a 1.5 #t))
