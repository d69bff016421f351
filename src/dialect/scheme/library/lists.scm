;;; Lists and association lists as Guile has them, and the part of SRFI 1 that it writes in C.

;; The items that are not `equal?` to a value. `delq` and `delv` use `eq?` and `eqv?`.
(define* (delete unwanted items #:optional (same? equal?))
  (remove (lambda (item) (same? unwanted item)) items))

(define (delq unwanted items) (delete unwanted items eq?))
(define delv delq)
(define delete! delete)
(define delq! delq)
(define delv! delq)
(define filter! filter)
(define reverse! %reverse-onto)
(define map-in-order map)
(define and-map every)
(define or-map any)
(define sort! sort)
(define sort-list sort)
(define sort-list! sort)
(define stable-sort sort)
(define stable-sort! sort)
(define list-cdr-ref list-tail)

(define* (%reverse-onto items #:optional (tail '()))
  (fold cons tail items))

(define (append! . lists)
  (fold-right (lambda (front back)
                (cond ((null? front) back)
                      ((null? back) front)
                      (else (set-cdr! (last-pair front) back) front)))
              '()
              lists))

;; Two sorted lists as one.
(define (merge left right before?)
  (sort (append left right) before?))

(define (sorted? items before?)
  (let ((items (if (vector? items) (vector->list items) items)))
    (or (null? items) (not (any before? (cdr items) items)))))

;; An association list with one more entry in front.
(define (acons key value entries)
  (cons (cons key value) entries))

(define (assq-ref entries key) (and=> (assq key entries) cdr))
(define (assoc-ref entries key) (and=> (assoc key entries) cdr))
(define assv-ref assq-ref)
(define (assq-set! entries key value) (%set-entry! (assq key entries) entries key value))
(define (assoc-set! entries key value) (%set-entry! (assoc key entries) entries key value))
(define assv-set! assq-set!)
(define (assq-remove! entries key) (delq (assq key entries) entries))
(define (assoc-remove! entries key) (delq (assoc key entries) entries))
(define assv-remove! assq-remove!)

(define (%set-entry! entry entries key value)
  (if entry
      (begin (set-cdr! entry value) entries)
      (acons key value entries)))

(define (vector-move-left! from start end to at) (vector-copy! to at from start end))
(define vector-move-right! vector-move-left!)

(define (%c:partition wanted? items)
  (let walk ((items items) (in '()) (out '()))
    (cond ((null? items) (values (reverse in) (reverse out)))
          ((wanted? (car items)) (walk (cdr items) (cons (car items) in) out))
          (else (walk (cdr items) in (cons (car items) out))))))

(define (%c:count wanted? . lists)
  (length (filter values (apply map wanted? lists))))

(define* (%c:delete-duplicates items #:optional (same? equal?))
  (reverse (fold (lambda (item kept) (if (any (lambda (old) (same? old item)) kept) kept (cons item kept)))
                 '()
                 items)))

(define (%c:length+ items) (and (list? items) (length items)))
(define (%c:concatenate lists) (apply append lists))
(define (%c:lset-difference! same? items . others)
  (remove (lambda (item) (any (lambda (other) (member item other same?)) others)) items))
(define %c:append-reverse %reverse-onto)
(define %c:append-reverse! %reverse-onto)
(define %c:concatenate! %c:concatenate)
(define %c:delete-duplicates! %c:delete-duplicates)
(define %c:partition! %c:partition)
(define %c:remove! remove)
