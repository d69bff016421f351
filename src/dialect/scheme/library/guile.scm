;;; What Guile's programs take for granted: hash tables, fluids, structures and small helpers.

(define *unspecified* (if #f #f))
(define (unspecified? value) (eq? value *unspecified*))
(define (identity value) value)
(define (const value) (lambda ignored value))
(define (noop . all) (and (pair? all) (car all)))
(define (negate test) (lambda all (not (apply test all))))
(define (and=> value f) (and value (f value)))
(define (->bool value) (and value #t))
(define (primitive-eval form) (eval form))
(define (effective-version) "3.0")
(define most-positive-fixnum 2305843009213693951)
(define most-negative-fixnum -2305843009213693952)
(define integer-expt expt)
(define inf? infinite?)
(define (logtest a b) (not (zero? (logand a b))))
(define (logbit? index bits) (odd? (ash bits (- index))))
(define (euclidean-remainder a b) (- a (* b (euclidean-quotient a b))))
(define (euclidean-quotient a b) (if (positive? b) (floor (/ a b)) (ceiling (/ a b))))
(define get-internal-real-time current-jiffy)
(define get-internal-run-time current-jiffy)
(define internal-time-units-per-second (jiffies-per-second))
(define quit exit)
(define (self-evaluating? value) (not (or (pair? value) (symbol? value) (null? value))))
(define %seed (list 20240229))

;; A number from 0 up to a bound. Each run gets the same ones.
(define (random bound . state)
  (set-car! %seed (modulo (+ (* (car %seed) 6364136223846793005) 1442695040888963407) (expt 2 64)))
  (let ((scaled (* bound (/ (car %seed) (expt 2 64)))))
    (if (exact? bound) (floor scaled) scaled)))

(define %c:random-integer random)

(define (compose f . more)
  (fold (lambda (inner outer) (lambda all (call-with-values (lambda () (apply inner all)) outer))) f more))

;;; Loading

(define %load-path (%library-folders))

;; Does nothing: what a module takes from C is here under its own name, or missing.
(define (load-extension library entry) *unspecified*)

;; Does nothing: `cond-expand` knows a SRFI by its module's name.
(define (cond-expand-provide module features) *unspecified*)

(define (%search-load-path name)
  (find file-exists? (map (lambda (folder) (in-vicinity folder name)) %load-path)))

(define (load-from-path name) (eval (list 'include-from-path name)))

;;; Optional and keyword parameters

(define (%parse-formals formals)
  (let walk ((formals formals) (section #f) (required '()) (optionals '()) (keys #f) (others? #f))
    (define (finish rest)
      (values (reverse required) (reverse optionals) (and keys (reverse keys)) others? rest))
    (if (pair? formals)
        (let ((item (car formals)) (more (cdr formals)))
          (cond ((eq? item #:optional) (walk more item required optionals keys others?))
                ((eq? item #:key) (walk more item required optionals '() others?))
                ((eq? item #:allow-other-keys) (walk more section required optionals keys #t))
                ((and (eq? item #:rest) (pair? more)) (finish (car more)))
                ((keyword? item) (syntax-violation 'lambda* "this is no kind of parameter" formals item))
                ((not section) (walk more section (cons item required) optionals keys others?))
                (keys (walk more section required optionals (cons item keys) others?))
                (else (walk more section required (cons item optionals) keys others?))))
        (finish (and (not (null? formals)) formals)))))

(define (%positional? arguments has-keys?)
  (and (pair? arguments) (not (and has-keys? (keyword? (car arguments))))))

(define (%fits? arguments required optional has-keys? has-rest?)
  (and (>= (length arguments) required)
       (let skip ((rest (list-tail arguments required)) (count 0))
         (if (%positional? rest has-keys?) (skip (cdr rest) (+ count 1)) (or has-rest? (<= count optional))))))

(define (%keyword-arguments arguments keys others? has-rest?)
  (define (refuse why item) (scm-error 'keyword-argument-error #f "~a: ~s" (list why item) (list item)))
  (let walk ((rest arguments) (given '()))
    (cond ((null? rest) given)
          ((not keys)
           (if has-rest? given (scm-error 'wrong-number-of-args #f "too many arguments: ~s" (list rest) #f)))
          ((not (keyword? (car rest))) (if has-rest? (walk (cdr rest) given) (refuse "this is no keyword" (car rest))))
          ((not (or others? (memq (car rest) keys))) (refuse "unknown keyword" (car rest)))
          ((null? (cdr rest)) (refuse "no value follows the keyword" (car rest)))
          (else (walk (cddr rest) (acons (car rest) (cadr rest) given))))))

;;; Hash tables

(define %table (%record-type 'hash-table '(buckets count)))

;; A table that grows as needed. The procedures named `hash-` compare keys with `equal?`, and `hashq-` and `hashv-` with `eqv?`.
(define (make-hash-table . size) (make-struct/simple %table (make-vector 7 '()) 0))

(define make-weak-key-hash-table make-hash-table)
(define make-weak-value-hash-table make-hash-table)
(define make-doubly-weak-hash-table make-hash-table)
(define hash-table? (%record-predicate %table 'hash-table?))
(define %buckets (%record-accessor %table 'hash-ref 'buckets))
(define hashq hashv)

(define (hashx-get-handle code search table key)
  (let ((buckets (%buckets table)))
    (search key (vector-ref buckets (code key (vector-length buckets))))))

(define (hashx-create-handle! code search table key value)
  (define (add! buckets entry)
    (let ((index (code (car entry) (vector-length buckets))))
      (vector-set! buckets index (cons entry (vector-ref buckets index)))))
  (or (hashx-get-handle code search table key)
      (let ((entry (cons key value)) (count (+ (struct-ref table 1) 1)))
        (when (> count (vector-length (%buckets table)))
          (let ((larger (make-vector (+ (* 3 count) 1) '())))
            (for-each (lambda (old) (add! larger old)) (%entries table))
            (struct-set! table 0 larger)))
        (struct-set! table 1 count)
        (add! (%buckets table) entry)
        entry)))

(define (hashx-remove! code search table key)
  (let ((entry (hashx-get-handle code search table key)) (buckets (%buckets table)))
    (when entry
      (let ((index (code key (vector-length buckets))))
        (struct-set! table 1 (- (struct-ref table 1) 1))
        (vector-set! buckets index (delq entry (vector-ref buckets index)))))
    entry))

(define (hashx-ref code search table key . default)
  (let ((entry (hashx-get-handle code search table key)))
    (cond (entry (cdr entry)) ((pair? default) (car default)) (else #f))))

(define (hashx-set! code search table key value)
  (set-cdr! (hashx-create-handle! code search table key value) value)
  value)

(define (hash-ref table key . default) (apply hashx-ref hash %assoc-equal table key default))
(define (hash-set! table key value) (hashx-set! hash %assoc-equal table key value))
(define (hash-remove! table key) (hashx-remove! hash %assoc-equal table key))
(define (hash-get-handle table key) (hashx-get-handle hash %assoc-equal table key))
(define (hash-create-handle! table key value) (hashx-create-handle! hash %assoc-equal table key value))
(define (hashq-ref table key . default) (apply hashx-ref hashv assv table key default))
(define (hashq-set! table key value) (hashx-set! hashv assv table key value))
(define (hashq-remove! table key) (hashx-remove! hashv assv table key))
(define (hashq-get-handle table key) (hashx-get-handle hashv assv table key))
(define (hashq-create-handle! table key value) (hashx-create-handle! hashv assv table key value))
(define hashv-ref hashq-ref)
(define hashv-set! hashq-set!)
(define hashv-remove! hashq-remove!)
(define hashv-get-handle hashq-get-handle)
(define hashv-create-handle! hashq-create-handle!)
(define (%entries table) (fold append '() (vector->list (%buckets table))))
(define (hash-map->list f table) (map (lambda (entry) (f (car entry) (cdr entry))) (%entries table)))
(define (hash-for-each f table) (for-each (lambda (entry) (f (car entry) (cdr entry))) (%entries table)))
(define (hash-for-each-handle f table) (for-each f (%entries table)))
(define (hash-count test table) (length (filter values (hash-map->list test table))))

(define (hash-fold f result table)
  (fold (lambda (entry result) (f (car entry) (cdr entry) result)) result (%entries table)))

(define (hash-clear! table)
  (struct-set! table 0 (make-vector 7 '()))
  (struct-set! table 1 0))

(define (make-object-property)
  (let ((table (make-hash-table)))
    (make-procedure-with-setter (lambda (key) (hashq-ref table key))
                                (lambda (key value) (hashq-set! table key value)))))

;;; Procedures with setters

(define %setters
  (list (cons car set-car!) (cons cdr set-cdr!) (cons vector-ref vector-set!) (cons string-ref string-set!)))

(define (make-procedure-with-setter get set)
  (%with-setter get set))

;; What this makes has this name too, and gives its setter when it is called with `%setters`.
(define (%with-setter get set)
  (define (both . all) (if (and (pair? all) (eq? (car all) %setters)) set (apply get all)))
  both)

(define (%setter-of value)
  (if (eq? (procedure-name value) '%with-setter) (value %setters) (assq-ref %setters value)))

(define (procedure-with-setter? value) (and (%setter-of value) #t))
(define (setter get) (or (%setter-of get) (error "this procedure has no setter:" get)))

;;; Fluids and variables

(define %fluid (%record-type 'fluid '(parameter)))

;; A value that `with-fluids` binds for a while, and that `fluid-set!` changes.
(define* (make-fluid #:optional value) (make-struct/simple %fluid (make-parameter (vector value))))

(define make-thread-local-fluid make-fluid)
(define fluid? (%record-predicate %fluid 'fluid?))
(define %fluid-parameter (%record-accessor %fluid 'fluid-ref 'parameter))
(define (fluid-ref fluid) (vector-ref ((%fluid-parameter fluid)) 0))
(define (fluid-set! fluid value) (vector-set! ((%fluid-parameter fluid)) 0 value))
(define (with-fluids* fluids new thunk) (%with-parameters (map %fluid-parameter fluids) (map vector new) thunk))
(define (with-fluid* fluid value thunk) (with-fluids* (list fluid) (list value) thunk))
(define %variable (%record-type 'variable '(value)))
(define make-variable (%record-constructor %variable 'make-variable '(value)))
(define variable? (%record-predicate %variable 'variable?))
(define variable-ref (%record-accessor %variable 'variable-ref 'value))
(define variable-set! (%record-modifier %variable 'variable-set! 'value))

;;; Prompts

(define* (make-prompt-tag #:optional (stem "prompt")) (list stem))
(define default-prompt-tag (make-parameter (make-prompt-tag)))

;;; Records

(define vtable-index-printer 4)
(define vtable-offset-user 8)
(define record? struct?)
(define record-type-descriptor struct-vtable)
(define make-struct/no-tail make-struct/simple)

;; A type with a name, a list of fields, an optional printer and a `#:parent`.
(define* (make-record-type name fields #:optional printer #:key parent #:allow-other-keys)
  (let ((type (%record-subtype (if (string? name) (string->symbol name) name)
                               (map (lambda (field) (if (pair? field) (cadr field) field)) fields)
                               parent)))
    ;; SRFI 9 passes a printer that does what happens without one.
    (when (and printer (not (eq? (procedure-name printer) 'default-record-printer)))
      (struct-set! type vtable-index-printer printer))
    type))

(define (record-type-has-parent? type ancestor)
  (and type (or (eq? type ancestor) (record-type-has-parent? (record-type-parent type) ancestor))))

(define (record-constructor type)
  (%record-constructor type (record-type-name type) (record-type-fields type)))

(define (record-predicate type)
  (lambda (value) (and (struct? value) (record-type-has-parent? (struct-vtable value) type))))

(define (%field-index type field)
  (let ((fields (record-type-fields type)))
    (if (symbol? field) (- (length fields) (length (memq field fields))) field)))

(define (%of-type type record)
  (unless ((record-predicate type) record)
    (scm-error 'wrong-type-arg #f "expected a ~a, but got ~s" (list (record-type-name type) record) #f))
  record)

(define (record-accessor type field)
  (let ((index (%field-index type field)))
    (lambda (record) (struct-ref (%of-type type record) index))))

(define (record-modifier type field)
  (let ((index (%field-index type field)))
    (lambda (record value) (struct-set! (%of-type type record) index value))))
