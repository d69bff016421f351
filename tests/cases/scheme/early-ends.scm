;;; Procedures that look at no more of a large value than they need, and tables keyed by identity.
(use-modules (srfi srfi-1) (srfi srfi-9))
(define (show . all) (for-each (lambda (value) (write value) (newline)) all))

(define long (string-append (make-string 95 #\é) "xyz" (make-string 62 #\ü)))
(show (map (lambda (at) (char->integer (string-ref long at))) '(159 0 96 31 32 95 128))
      (string-length (substring long 160)) (substring long 95 98)
      (string-ci<? "abc" "ABD" "b") (string-ci=? "abc" "AB") (string= "abc" "xbc" 1 3 1 3)
      (string-pad "abc" 2) (string-pad "abc" 4 #\.) (string-pad-right "abc" 2) (string-pad-right "abc" 4)
      (string-any char->integer "abc" 1) (string-every char->integer "abc") (string-every #\a "")
      (any = '(1 2 3) '(0 2)) (every + '(1 2 3) '(4 5)) (every + '() '(1))
      (char-set-contains? (string->char-set "the quick brown fox") #\q)
      (char-set-contains? (string->char-set "the quick brown fox") #\z)
      ((compose - 1+ *) 2 3))

(define-record-type point (make-point x) point? (x point-x set-point-x!))
(define keys (append-map (lambda (_) (list (list 0) (vector 0) (string #\a) (make-point 0))) (iota 10)))
(define table (make-hash-table))
(for-each (lambda (key number) (hashq-set! table key number)) keys (iota 40))
(set-car! (car keys) 1)
(set-point-x! (list-ref keys 39) 1)
(show (equal? (map (lambda (key) (hashq-ref table key)) keys) (iota 40)) (hashq-ref table (list 0)))

(define place (make-procedure-with-setter car set-car!))
(define pair (list 1))
(set! (place pair) 2)
(show (place pair) (procedure-with-setter? place) (procedure-with-setter? show))

(define a (make-parameter 1))
(define b (make-parameter 2))
(show (parameterize ((a 3) (b 4)) (parameterize ((b 5)) (list (a) (b)))))

(show (call-with-output-string
       (lambda (port) (display "ab\ncd" port) (display "e" port) (display (port-column port) port))))
