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

;; The first list decides how many calls there are. Neither function calls one that the book's does not,
;; since a program may have given that name another meaning.
(define (map f . lists)
  (define (along items)
    (if items (cons (f (car items)) (along (cdr items))) nil))
  (define (across lists)
    (if (car lists)
        (cons (apply f (unary-map car lists)) (across (unary-map cdr lists)))
        nil))
  (if (cdr lists) (across lists) (along (car lists))))

(define (for-each f . lists)
  (define (along items _)
    (if items (along (cdr items) (f (car items))) nil))
  (define (across lists _)
    (if (car lists)
        (across (unary-map cdr lists) (apply f (unary-map car lists)))
        nil))
  (if (cdr lists) (across lists nil) (along (car lists) nil)))

;; The book leaves MODULO to the reader: these work once a program defines it.
(define (even? n) (zero? (modulo n 2)))
(define (odd? n) (= 1 (modulo n 2)))
