(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(define (times k sum) (if (= k 0) sum (times (- k 1) (+ sum (fib 25)))))
(display (times COUNT 0)) (newline)
