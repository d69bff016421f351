;; The standard procedures that call other procedures. The line above each is its line in the manual.

;; The results of a procedure on the lists' items, from the left, up to the end of the shortest.
(define (map f items . others)
  (if (null? others)
      (let walk ((items items) (done '()))
        (if (null? items)
            (reverse done)
            (let ((result (f (car items))))
              (walk (cdr items) (cons result done)))))
      (let walk ((lists (cons items others)) (done '()))
        (if (memq '() lists)
            (reverse done)
            (let ((result (apply f (map car lists))))
              (walk (map cdr lists) (cons result done)))))))

;; Calls a procedure as `map` does, for its effects.
(define (for-each f items . others)
  (if (null? others)
      (let walk ((items items))
        (if (not (null? items))
            (begin (f (car items)) (walk (cdr items)))))
      (let walk ((lists (cons items others)))
        (if (not (memq '() lists))
            (begin (apply f (map car lists)) (walk (map cdr lists)))))))

;; `map` over vectors.
(define (vector-map f . vectors)
  (list->vector (apply map f (map vector->list vectors))))

;; `for-each` over vectors.
(define (vector-for-each f first . others)
  (let ((end (apply min (vector-length first) (map vector-length others))))
    (do ((index 0 (+ index 1)))
        ((= index end))
      (if (null? others)
          (f (vector-ref first index))
          (apply f (map (lambda (each) (vector-ref each index)) (cons first others)))))))

;; `map` over strings.
(define (string-map f . strings)
  (list->string (apply map f (map string->list strings))))

;; `for-each` over strings.
(define (string-for-each f . strings)
  (apply for-each f (map string->list strings)))

;; The list from the first item that is `equal?`, or alike by an optional test; else `#f`.
(define (member wanted items . test)
  (if (null? test)
      (%member-equal wanted items)
      (find-tail (lambda (item) ((car test) wanted item)) items)))

;; The first pair whose key is `equal?`, or alike by an optional test; else `#f`.
(define (assoc key entries . test)
  (if (null? test)
      (%assoc-equal key entries)
      (find (lambda (entry) ((car test) key (car entry))) entries)))

;; The list from the first item that passes a test, or `#f`.
(define (find-tail wanted? items)
  (cond ((null? items) #f)
        ((wanted? (car items)) items)
        (else (find-tail wanted? (cdr items)))))

;; The first item that passes a test, or `#f`.
(define (find wanted? items)
  (let ((tail (find-tail wanted? items)))
    (and tail (car tail))))

;; The items that pass a test.
(define (filter wanted? items)
  (reverse (fold (lambda (item kept) (if (wanted? item) (cons item kept) kept)) '() items)))

;; The items that fail a test.
(define (remove unwanted? items)
  (filter (lambda (item) (not (unwanted? item))) items))

;; Combines the lists' items with the result so far, as `(f item ... result)`, from the left.
(define (fold f result items . others)
  (if (null? others)
      (let walk ((result result) (items items))
        (if (null? items) result (walk (f (car items) result) (cdr items))))
      (fold (lambda (row result) (apply f (append row (list result)))) result (apply map list items others))))

;; The same from the right.
(define (fold-right f result items . others)
  (if (null? others)
      (fold f result (reverse items))
      (fold-right (lambda (row result) (apply f (append row (list result)))) result (apply map list items others))))

;; `fold` that starts with the first item, or gives a default for the empty list.
(define (reduce f default items)
  (if (null? items) default (fold f (car items) (cdr items))))

;; `map` whose results are lists, joined.
(define (append-map f . lists)
  (apply append (apply map f lists)))

;; The first true result of a test on the lists' items, or `#f`.
(define (any test items . others)
  (if (null? others)
      (let walk ((items items))
        (and (pair? items) (or (test (car items)) (walk (cdr items)))))
      (let walk ((lists (cons items others)))
        (and (not (memq '() lists)) (or (apply test (map car lists)) (walk (map cdr lists)))))))

;; Whether all items pass a test: its last result, or `#t` for the empty list.
(define (every test items . others)
  (if (null? others)
      (let walk ((items items))
        (cond ((null? items) #t)
              ((null? (cdr items)) (test (car items)))
              (else (and (test (car items)) (walk (cdr items))))))
      (let walk ((lists (cons items others)) (result #t))
        (if (and result (not (memq '() lists))) (walk (map cdr lists) (apply test (map car lists))) result))))

;; A list or a vector in the order of a test such as `<`. Equal items keep their order.
(define (sort items before?)
  (define (merge left right merged)
    (cond ((or (null? left) (null? right)) (append (reverse merged) left right))
          ((before? (car right) (car left)) (merge left (cdr right) (cons (car right) merged)))
          (else (merge (cdr left) right (cons (car left) merged)))))
  (define (sort-front items count)
    (if (< count 2)
        (if (= count 0) '() (list (car items)))
        (let ((half (quotient count 2)))
          (merge (sort-front items half) (sort-front (list-tail items half) (- count half)) '()))))
  (if (vector? items)
      (list->vector (sort-front (vector->list items) (vector-length items)))
      (sort-front items (length items))))

;; The value of a promise, which is computed the first time.
(define (force promise) (%settle promise (%promise-state promise)))

(define (%settle promise state)
  (if (pair? state) (car state) (%settle promise (%become! promise (state)))))

;; Calls a procedure with a port, and then closes the port.
(define (call-with-port port f)
  (receive results (f port)
    (close-port port)
    (apply values results)))

;; The text that a procedure writes to the port that it is given.
(define (call-with-output-string f)
  (let ((port (open-output-string)))
    (f port)
    (get-output-string port)))

;; The text that a thunk prints.
(define (with-output-to-string thunk)
  (call-with-output-string
   (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

;; Reads from a port into a bytevector, or a stretch of it, and gives the number of bytes.
(define* (read-bytevector! target port #:optional (start 0) (end (bytevector-length target)))
  (let ((bytes (read-bytevector (- end start) port)))
    (cond ((eof-object? bytes) bytes)
          (else (bytevector-copy! target start bytes)
                (bytevector-length bytes)))))

;; `call-with-port` on what `open-input-file` gives.
(define (call-with-input-file name f . options)
  (call-with-port (open-input-file name) f))

;; Calls a thunk with that port as the current one.
(define (with-input-from-file name thunk)
  (parameterize ((current-input-port (open-input-file name))) (thunk)))

;; Expands and runs the forms of a file at top level.
(define (load file . environment)
  (eval (list 'include file)))

;; For `parameterize`.
(define (%parameterize parameters new-values thunk)
  (%with-parameters parameters (map %convert parameters new-values) thunk))

;; For `guard`: `choose` gives a thunk for the clause that takes the condition, or `#f`.
(define (%guard body choose)
  ((call/cc
    (lambda (leave)
      (with-exception-handler
       (lambda (condition)
         (let ((clause (choose condition)))
           (if clause (leave clause) (raise-continuable condition))))
       (lambda ()
         (receive results (body)
           (lambda () (apply values results)))))))))
