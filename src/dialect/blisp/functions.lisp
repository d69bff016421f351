;; The library functions that call other functions. They use no macros, so they make no steps.

(define (foldl combine result items)
  (if (eq? items nil)
      result
      (foldl combine (combine result (car items)) (cdr items))))

(define (foldr combine result items)
  (if (eq? items nil)
      result
      (combine (car items) (foldr combine result (cdr items)))))

;; As in the book, the last item is the first that F sees.
(define (unary-map f items)
  (if (eq? items nil)
      nil
      ((lambda (later) (cons (f (car items)) later))
       (unary-map f (cdr items)))))

;; The first list decides how many calls there are.
(define (map f . lists)
  (define (along items done)
    (if items (along (cdr items) (cons (f (car items)) done)) (reverse done)))
  (define (across lists done)
    (if (car lists)
        (across (unary-map cdr lists) (cons (apply f (unary-map car lists)) done))
        (reverse done)))
  (if (cdr lists) (across lists nil) (along (car lists) nil)))

(define (for-each f . lists)
  (apply map (cons f lists))
  nil)

;; The book leaves MODULO to the reader: these work once a program defines it.
(define (even? n) (zero? (modulo n 2)))
(define (odd? n) (= 1 (modulo n 2)))
