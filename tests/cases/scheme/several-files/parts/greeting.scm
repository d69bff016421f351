(define (greet x) (display "hello ") (display x) (newline))
