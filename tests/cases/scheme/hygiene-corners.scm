;; Hygiene where the expander has to rename, or to reach past the program's definitions.
(define (show x) (write x) (newline))

;; The caller chooses a binder that the template also uses.
(define-syntax with (syntax-rules () ((_ name value) (let ((name value)) (if name (list name) 'no)))))
(show (with if 1))
(show (with list 2))
(show (do ((begin 0 (+ begin 1)) (again '() (cons begin again))) ((= begin 3) again) 'idle))
(show (let ((value 1) (key 2) (memv 3) (not 4)) (unless #f (case 5 ((5) (or #f (list value key memv not)))))))
(show (let ((=> #f)) (cond (#t => 'ok))))
(show (let ((list 1) (append 2) (cons 3)) `(,list ,@(vector->list (vector append)) . ,cons)))
(show (let ((quote -)) '1))

;; Temporaries of one name in one form.
(define-syntax rotate!
  (syntax-rules ()
    ((_ () ((place value temporary) ...)) (let ((temporary value) ...) (set! place temporary) ...))
    ((_ ((place value) more ...) (done ...)) (rotate! (more ...) (done ... (place value t))))))
(show (let ((a 1) (b 2) (t 3)) (rotate! ((a b) (b t) (t a)) ()) (list a b t)))

;; A template's definitions are its own, in a body and at top level.
(define-syntax define-counter
  (syntax-rules ()
    ((_ name start) (begin (define (name) (bump) total) (define (bump) (set! total (+ total start))) (define total start)))))
(define total 'mine)
(define-counter tick 1)
(show (let* ((first (tick)) (second (tick))) (list first second total)))
(define (local)
  (define total 'inner)
  (define-counter fives 5)
  (define-counter tens 10)
  (let* ((a (fives)) (b (tens)) (c (fives))) (list a b c total)))
(show (local))

;; A body's macro sees the body's later definitions, and an earlier procedure sees a later macro.
(define (later x)
  (define (use) (let ((y 'wrong) (x 'wrong)) (both)))
  (define-syntax both (syntax-rules () ((_) (list x y))))
  (define y 'right)
  (use))
(show (later 'argument))
(show (let ((x 1))
        (let-syntax ((outer (syntax-rules () ((_ y) (let-syntax ((inner (syntax-rules () ((_) (let ((x 2)) y))))) (inner))))))
          (outer x))))

;; Macros that define macros.
(define-syntax define-lister
  (syntax-rules ()
    ((_ name head) (define-syntax name (syntax-rules () ((_ item (... ...)) (list 'head item (... ...))))))))
(define-lister fruit apple)
(show (let ((list vector) (item 9)) (fruit 1 item)))
(define-syntax tails (syntax-rules ::: () ((_ (a ::: z) :::) '((z ...) ::: (a :::) :::))))
(show (tails (1 2 3) (4)))

;; The two kinds of macro inside one another.
(define-macro (aif test yes no) `(let ((it ,test)) (if it ,yes ,no)))
(define-syntax doubled (syntax-rules () ((_) (aif (+ 1 2) (* it 2) 'none))))
(show (doubled))
(define-macro (else? x) (if (eq? x 'else) #t #f))
(define-syntax ask (syntax-rules () ((_) (else? else))))
(show (ask))

;; The program's own definitions do not reach into the derived forms or the library.
(define (memv . any) 'mine)
(define (append . any) 'mine)
(define (reverse . any) 'mine)
(show (list (case 2 ((1) 'one) (else 'other)) `(,@(list 1) 2) (map - '(1 2)) (memv 1)))
(define (when x) (list 'called x))
(show (when 1))
