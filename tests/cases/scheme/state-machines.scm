;; Small languages made of rules.
(define (show . all) (write all) (newline))
(define-syntax automaton
  (syntax-rules (: ->)
    ((_ start (state : response ...) ...) (letrec ((state (transitions response ...)) ...) start))))
(define-syntax transitions
  (syntax-rules (accept ->)
    ((_ accept) null?)
    ((_ (label -> target) ...) (lambda (input) (and (pair? input) (case (car input) ((label) (target (cdr input))) ... (else #f)))))))
(define selector? (automaton init (init : (c -> input)) (input : (a -> input) (d -> input) (r -> end)) (end : accept)))
(show (selector? '(c a d r)) (selector? '(c a d)) (selector? '(r)))
(define-syntax infix
  (syntax-rules (+ *)
    ((_ (a ...)) (infix a ...)) ((_ a) a)
    ((_ a + b ...) (+ (infix a) (infix b ...)))
    ((_ a * b c ...) (infix (product a b) c ...))))
(define-syntax in (syntax-rules (>>) ((_ v) v) ((_ v >> (f a ...) r ...) (in (f v a ...) r ...)) ((_ v >> f r ...) (in (f v) r ...))))
(show (infix 1 + (2 + 3) + 4) (in 3 >> (+ 4) >> - >> (list 0)))
(define-syntax class
  (syntax-rules (fields)
    ((_ self (fields f ...) ((m a ...) body ...) ...) (lambda (f ...) (define (self message . args) (case message ((m) (apply (lambda (a ...) body ...) args)) ... (else 'unknown))) self))))
(define account (class me (fields args message) ((add n) (set! args (+ args n)) me) ((get) (list args message))))
(show (((account 1 'hi) 'add 2) 'get) ((account 0 0) 'what))
(define-syntax do* (syntax-rules (<- let) ((_ e) e) ((_ (v <- m) r ...) (apply append (map (lambda (v) (do* r ...)) m))) ((_ (let v e) r ...) (let ((v e)) (do* r ...))) ((_ t r ...) (if t (do* r ...) '()))))
(show (do* (a <- '(3 4 5 6)) (b <- '(4 8)) (let c (sqrt (+ (* a a) (* b b)))) (exact? c) (list (list a b c))))
(define-syntax fluid (syntax-rules () ((_ () (t v e) ... #(body ...)) (let ((t e) ...) (define (swap) (let ((x v)) (set! v t) (set! t x)) ...) (dynamic-wind swap (lambda () body ...) swap))) ((_ ((v e) m ...) d ...) (fluid (m ...) (t v e) d ...))))
(define x 1) (define t 2)
(show (fluid ((x 10) (t 20)) #((list x t))) x t)
