;; Scheme's derived forms. Names that start with % are helpers.
;; A dotted pattern passes the rest on without copying it, so a long form expands in linear time.

(define-syntax and
  (syntax-rules ()
    ((_) #t)
    ((_ last) last)
    ((_ first . more) (if first (and . more) #f))))

(define-syntax or
  (syntax-rules ()
    ((_) #f)
    ((_ last) last)
    ((_ first last) (let ((value first)) (if value value last)))
    ((_ first . more) (let ((value first)) (if value value (or . more))))))

(define-syntax when
  (syntax-rules ()
    ((_ test form more ...) (if test (begin form more ...)))))

(define-syntax unless
  (syntax-rules ()
    ((_ test form more ...) (if (not test) (begin form more ...)))))

(define-syntax let*
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ (last) body ...) (let (last) body ...))
    ((_ (first . more) body ...) (let (first) (let* more body ...)))))

(define-syntax cond
  (syntax-rules (else =>)
    ((_) (if #f #f))
    ((_ (else form)) form)
    ((_ (else form ...)) (begin form ...))
    ((_ (else form ...) . clauses) (syntax-error "`else` must be the last clause of `cond`"))
    ((_ (test => receiver) . clauses)
     (let ((value test)) (if value (receiver value) (cond . clauses))))
    ((_ (test) . clauses) (or test (cond . clauses)))
    ((_ (test form) . clauses) (if test form (cond . clauses)))
    ((_ (test form ...) . clauses) (if test (begin form ...) (cond . clauses)))))

(define-syntax case
  (syntax-rules ()
    ((_ expression clause ...) (let ((key expression)) (%case key clause ...)))))

(define-syntax %case
  (syntax-rules (else =>)
    ((_ key) (if #f #f))
    ((_ key (else => receiver)) (receiver key))
    ((_ key (else form ...)) (begin form ...))
    ((_ key ((datum ...) => receiver) . clauses)
     (if (memv key '(datum ...)) (receiver key) (%case key . clauses)))
    ((_ key ((datum ...) form ...) . clauses)
     (if (memv key '(datum ...)) (begin form ...) (%case key . clauses)))))

(define-syntax do
  (syntax-rules ()
    ((_ ((variable start step ...) ...) (done? result ...) command ...)
     (let again ((variable start) ...)
       (if done?
           (begin result ...)
           (begin command ... (again (%step variable step ...) ...)))))))

(define-syntax %step
  (syntax-rules ()
    ((_ variable) variable)
    ((_ variable step) step)))

;; Each list of values is made before any variable is bound.
(define-syntax let-values
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((formals expression)) body ...) (receive formals expression body ...))
    ((_ ((formals expression) . more) body ...)
     (receive results expression
       (let-values more (apply (lambda formals body ...) results))))))

(define-syntax let*-values
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((formals expression) . more) body ...)
     (receive formals expression (let*-values more body ...)))))

(define-syntax receive
  (syntax-rules ()
    ((_ formals expression body ...)
     (call-with-values (lambda () expression) (lambda formals body ...)))))

(define-syntax define-values
  (syntax-rules ()
    ((_ () expression) (receive () expression #f))
    ((_ (name ...) expression) (%define-values (name ...) (name ...) expression))
    ((_ (name ... . rest) expression) (%define-values (name ... rest) (name ... . rest) expression))))

(define-syntax %define-values
  (syntax-rules ()
    ((_ (name ...) formals expression)
     (begin
       (define results (receive all expression all))
       (define name (apply (lambda formals name) results))
       ...))))

(define-syntax define-record-type
  (syntax-rules ()
    ((_ type (make argument ...) test (field . procedures) ...)
     (begin
       (define type (%record-type 'type '(field ...)))
       (%define-field type field . procedures)
       ...
       (define test (%record-predicate type 'test))
       (define make (%record-constructor type 'make '(argument ...)))))
    ((_ type make test (field . procedures) ...)
     (define-record-type type (make field ...) test (field . procedures) ...))))

(define-syntax %define-field
  (syntax-rules ()
    ((_ type field) (begin))
    ((_ type field get) (define get (%record-accessor type 'get 'field)))
    ((_ type field get set)
     (begin
       (%define-field type field get)
       (define set (%record-modifier type 'set 'field))))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) body ...)
     (%parameterize (list parameter ...) (list value ...) (lambda () body ...)))))

;; The tests run where the exception was raised, and the chosen clause where the guard stands.
(define-syntax guard
  (syntax-rules ()
    ((_ (condition clause ...) body ...)
     (%guard (lambda () body ...) (lambda (condition) (%guard-clause clause ...))))))

(define-syntax %guard-clause
  (syntax-rules (else =>)
    ((_) #f)
    ((_ (else form ...)) (lambda () form ...))
    ((_ (test) . clauses) (%guard-clause (test => values) . clauses))
    ((_ (test => receiver) . clauses)
     (let ((value test)) (if value (lambda () (receiver value)) (%guard-clause . clauses))))
    ((_ (test form ...) . clauses) (if test (lambda () form ...) (%guard-clause . clauses)))))

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (%promise (lambda () (%forced expression))))))

(define-syntax delay-force
  (syntax-rules ()
    ((_ expression) (%promise (lambda () expression)))))

(define-syntax define-syntax-rule
  (syntax-rules ()
    ((_ (name . pattern) template) (define-syntax name (syntax-rules () ((_ . pattern) template))))))

(define-syntax defmacro
  (syntax-rules ()
    ((_ name formals body ...) (define-macro (name . formals) body ...))))

(define-syntax define-library
  (syntax-rules ()
    ((_ name declaration ...)
     (syntax-error "libraries are not supported; `include` a file of definitions in place of" name))))
