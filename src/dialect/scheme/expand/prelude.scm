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

;; The variants of core forms: `(case-lambda "text" ...)`, `(set! (car x) y)` and `(define ((f a) b) ...)`.
(define-syntax %case-lambda
  (syntax-rules ()
    ((_ documentation . clauses) (case-lambda . clauses))))

(define-syntax %set!
  (syntax-rules ()
    ((_ (accessor argument ...) value) ((setter accessor) argument ... value))))

(define-syntax %define-curried
  (syntax-rules ()
    ((_ (inner . formals) . body) (define inner (lambda formals . body)))))

;;; Defining macros

(define-syntax define-syntax-rule
  (syntax-rules ()
    ((_ (name . pattern) template) (define-syntax name (syntax-rules () ((_ . pattern) template))))
    ((_ call documentation template) (define-syntax-rule call template))))

(define-syntax defmacro
  (syntax-rules ()
    ((_ name formals body ...) (define-macro (name . formals) body ...))))

;; As an expression. As a transformer it is the expander's own.
(define-syntax syntax-rules
  (syntax-rules ()
    ((_ (literal ...) ((keyword . pattern) template) ...)
     (lambda (call) (syntax-case call (literal ...) ((_ . pattern) #'template) ...)))
    ((_ (literal ...) documentation . rules) (syntax-rules (literal ...) . rules))))

(define-syntax with-syntax
  (syntax-rules ()
    ((_ () form . more) (let () form . more))
    ((_ ((pattern value)) form . more) (syntax-case value () (pattern (let () form . more))))
    ((_ ((pattern value) ...) form . more)
     (syntax-case (list value ...) () ((pattern ...) (let () form . more))))))

(define-syntax identifier-syntax
  (syntax-rules (set!)
    ((_ template)
     (lambda (use)
       (syntax-case use ()
         ((_ . operands) #'(template . operands))
         (_ #'template))))
    ((_ (name template) ((set! target value) assignment))
     (make-variable-transformer
      (lambda (use)
        (syntax-case use (set!)
          ((set! target value) #'assignment)
          ((name . operands) #'(template . operands))
          (name #'template)))))))

(define-syntax quote-syntax
  (syntax-rules ()
    ((_ form) #'((... ...) form))))

(define-syntax with-ellipsis
  (lambda (call)
    (syntax-case call ()
      ((_ ellipsis . body)
       (let ((dots #'(... ...)))
         #`(let ()
             . #,(let swap ((form #'body))
                   (cond ((pair? form) (cons (swap (car form)) (swap (cdr form))))
                         ((vector? form) (vector-map swap form))
                         ((not (identifier? form)) form)
                         ((bound-identifier=? form #'ellipsis) dots)
                         ((free-identifier=? form dots) (list dots dots))
                         (else form)))))))))

;; A form runs before the next one expands, so it is there in every phase.
(define-syntax eval-when
  (syntax-rules (compile)
    ((_ (compile) . forms) (begin))
    ((_ (situation ...) . forms) (begin . forms))))

;;; Guile's forms

(define-syntax λ
  (syntax-rules ()
    ((_ . rest) (lambda . rest))))

(define-syntax lambda*
  (lambda (call)
    (define (optional spec has-keys?)
      (with-syntax (((name default) (if (pair? spec) spec (list spec #f))))
        #`((name (if (%positional? arguments #,has-keys?) (car arguments) default))
           (arguments (if (%positional? arguments #,has-keys?) (cdr arguments) arguments)))))
    (define (keyed spec)
      (syntax-case spec ()
        ((name default key) spec)
        ((name default) (list #'name #'default (symbol->keyword #'name)))
        (name (keyed #'(name #f)))))
    (syntax-case call ()
      ((_ formals . body)
       (receive (required optionals keys others? rest) (%parse-formals #'formals)
         (with-syntax (((required ...) required)
                       (((binding ...) ...) (map (lambda (spec) (optional spec (and keys #t))) optionals))
                       (((name default key) ...) (map keyed (or keys '()))))
           (if (and (null? optionals) (not keys))
               #`(lambda (required ... . #,(or rest '())) . body)
               #`(lambda (required ... . arguments)
                   (let* (binding ... ...
                          #,@(if rest #`((#,rest arguments)) '())
                          (given (%keyword-arguments arguments #,(and keys #''(key ...)) #,others? #,(and rest #t)))
                          (name (cond ((assq key given) => cdr) (else default))) ...)
                     . body)))))))))

(define-syntax case-lambda*
  (lambda (call)
    (define (clause-for clause)
      (receive (required optionals keys others? rest) (%parse-formals (car clause))
        #`((%fits? arguments #,(length required) #,(length optionals) #,(and keys #t) #,(and rest #t))
           (apply (lambda* . #,clause) arguments))))
    #`(lambda arguments
        (cond #,@(map clause-for (filter pair? (cdr call)))
              (else (scm-error 'wrong-number-of-args #f "no clause takes ~s" (list arguments) #f))))))

(define-syntax define*
  (syntax-rules ()
    ((_ (name . formals) . body) (define name (lambda* formals . body)))
    ((_ name value) (define name value))))

;; Inlining changes only the speed.
(define-syntax define-inlinable
  (syntax-rules ()
    ((_ (name . formals) . body) (define (name . formals) . body))))

(define-syntax define-once
  (syntax-rules ()
    ((_ name value) (define name (if (defined? 'name) name value)))))

(define-syntax while
  (lambda (call)
    (syntax-case call ()
      ((keyword test . body)
       (with-syntax ((break (datum->syntax #'keyword 'break))
                     (continue (datum->syntax #'keyword 'continue)))
         #'(call/cc
            (lambda (leave)
              (let ((break (lambda results (if (null? results) (leave #t) (apply leave results)))))
                (let again ()
                  (and (call/cc
                        (lambda (next)
                          (let ((continue (lambda () (next #t))))
                            (and test (begin (begin . body) #t)))))
                       (again)))))))))))

(define-syntax with-fluids
  (syntax-rules ()
    ((_ ((fluid value) ...) . body) (with-fluids* (list fluid ...) (list value ...) (lambda () . body)))))

(define-syntax false-if-exception
  (syntax-rules ()
    ((_ expression . warning) (catch #t (lambda () expression) (const #f)))))

(define-syntax start-stack
  (syntax-rules ()
    ((_ tag expression) expression)))

(define-syntax begin-deprecated
  (syntax-rules ()
    ((_ . forms) (begin . forms))))

(define-syntax current-source-location
  (syntax-rules ()
    ((_) #f)))

;;; Modules

(define-syntax define-public
  (syntax-rules ()
    ((_ (name . formals) . body) (begin (define (name . formals) . body) (export name)))
    ((_ name value) (begin (define name value) (export name)))))

(define-syntax defmacro-public
  (syntax-rules ()
    ((_ name . rest) (begin (defmacro name . rest) (export name)))))

(define-syntax define-private (syntax-rules () ((_ . rest) (define . rest))))
(define-syntax export! (syntax-rules () ((_ . names) (export . names))))
(define-syntax export-syntax (syntax-rules () ((_ . names) (export . names))))
(define-syntax re-export (syntax-rules () ((_ . names) (export . names))))
(define-syntax re-export-syntax (syntax-rules () ((_ . names) (export . names))))

(define-syntax require-extension
  (syntax-rules (srfi)
    ((_ (srfi number ...) ...) (import (srfi number) ... ...))))

(define-syntax add-to-load-path
  (syntax-rules ()
    ((_ folder) (set! %load-path (cons folder %load-path)))))
