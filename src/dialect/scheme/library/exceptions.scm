;;; Guile's `throw` and `catch`, and exceptions that are made of records.

;; Raises an error object with a key and any arguments.
(define (throw key . arguments)
  (raise (if (and (= (length arguments) 4) (string? (cadr arguments)) (list? (caddr arguments)))
             (%thrown key arguments (%message (cadr arguments) (caddr arguments)) '())
             (%thrown key arguments "uncaught throw to" (cons key arguments)))))

(define (%message text arguments)
  (or (false-if-exception (apply format #f text arguments)) text))

;; `throw` with a procedure's name, a text for `format`, its arguments and any data.
(define (scm-error key who text arguments data)
  (throw key who text (or arguments '()) data))

;; Calls a thunk. If that throws to the key, or to any for `#t`, the third gets the key and the arguments.
(define* (catch key thunk handler #:optional before-unwinding)
  (%guard thunk
          (lambda (raised)
            (and (or (eq? key #t) (eq? key (exception-kind raised)))
                 (let ((arguments (cons (exception-kind raised) (exception-args raised))))
                   (when before-unwinding (apply before-unwinding arguments))
                   (lambda () (apply handler arguments)))))))

(define (with-throw-handler key thunk handler)
  (with-exception-handler
   (lambda (raised)
     (when (or (eq? key #t) (eq? key (exception-kind raised)))
       (apply handler (exception-kind raised) (exception-args raised)))
     (raise-continuable raised))
   thunk))

;; The arguments that `catch` hands on.
(define (exception-args raised)
  (cond ((not (error-object? raised)) (list raised))
        ((%thrown-arguments raised))
        (else
         (let ((irritants (error-object-irritants raised)))
           (list #f
                 (string-join (cons "~A" (map (const "~S") irritants)))
                 (cons (error-object-message raised) irritants)
                 #f)))))

;; `raise`, or with `#:continuable? #t` `raise-continuable`.
(define* (raise-exception raised #:key continuable?)
  (if continuable? (raise-continuable raised) (raise raised)))

(define* (%handle-with-options handler thunk #:key unwind? (unwind-for-type #t))
  (define (is-wanted? raised)
    (cond ((symbol? unwind-for-type) (eq? unwind-for-type (exception-kind raised)))
          (else (or (eq? unwind-for-type #t) ((exception-predicate unwind-for-type) raised)))))
  (if unwind?
      (%guard thunk (lambda (raised) (and (is-wanted? raised) (lambda () (handler raised)))))
      (with-exception-handler handler thunk)))

(define &exception (%record-type '&exception '()))
(define &compound-exception (%record-type '&compound-exception '(components)))
(define (make-exception-type name parent fields) (%record-subtype name fields parent))
(define (exception-type? value) (and (record-type? value) (record-type-has-parent? value &exception)))
(define &error (make-exception-type '&error &exception '()))
(define &programming-error (make-exception-type '&programming-error &error '()))
(define &non-continuable (make-exception-type '&non-continuable &programming-error '()))
(define %&external-error (make-exception-type '&external-error &error '()))
(define %&assertion (make-exception-type '&assertion-failure &programming-error '()))
(define %&syntax (make-exception-type '&syntax &programming-error '(form subform)))
(define %&undefined (make-exception-type '&undefined-variable &programming-error '()))
(define %&warning (make-exception-type '&warning &exception '()))
(define %&message (make-exception-type '&message &exception '(message)))
(define %&irritants (make-exception-type '&irritants &exception '(irritants)))
(define %&origin (make-exception-type '&origin &exception '(origin)))

(define (exception? value)
  (or (error-object? value)
      ((record-predicate &exception) value)
      ((record-predicate &compound-exception) value)))

;; The records that an exception is made of. An error object has its kind, message and irritants.
(define (simple-exceptions raised)
  (cond (((record-predicate &compound-exception) raised) (struct-ref raised 0))
        ((error-object? raised)
         (let ((who (and=> (%thrown-arguments raised) (lambda (all) (and (= (length all) 4) (car all))))))
           `(,(make-struct/simple (case (exception-kind raised)
                                    ((misc-error) %&external-error)
                                    ((syntax-error) %&syntax)
                                    ((unbound-variable) %&undefined)
                                    (else %&assertion)))
             ,@(if who (list (make-struct/simple %&origin who)) '())
             ,(make-struct/simple %&message (error-object-message raised))
             ,(make-struct/simple %&irritants (error-object-irritants raised)))))
        (else (list raised))))

(define (make-exception . parts)
  (let ((simple (append-map simple-exceptions parts)))
    (if (= (length simple) 1) (car simple) (make-struct/simple &compound-exception simple))))

(define (exception-predicate type)
  (lambda (value) (and (exception? value) (any (record-predicate type) (simple-exceptions value)))))

(define (exception-accessor type get)
  (lambda (raised) (get (or (find (record-predicate type) (simple-exceptions raised)) raised))))

(define (%getter type field) (exception-accessor type (record-accessor type field)))
