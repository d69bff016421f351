;; Continuations that outlive their form, and those that pass through the library.
(define (show x) (write x) (newline))

(define again #f)
(define turns 0)
(show (list 'turn (call/cc (lambda (k) (set! again k) 0))))
(set! turns (+ turns 1))
(if (< turns 3) (again turns))
(show 'after)

;; Going back into `map` leaves its earlier results as they were.
(let ((results '()) (back #f))
  (let ((row (map (lambda (x) (call/cc (lambda (k) (if (= x 2) (set! back k)) x))) '(1 2 3))))
    (set! results (cons row results))
    (if (< (length results) 3) (back (* 10 (length results))) (show results))))

(show (call-with-values (lambda () (call/cc (lambda (k) (k 1 2 3)))) list))

;; A jump between two extents leaves one and enters the other, and stays in the one around both.
(define (framed name thunk)
  (dynamic-wind (lambda () (display (list 'in name))) thunk (lambda () (display (list 'out name)))))
(let ((inside #f))
  (framed 'both
          (lambda ()
            (if (framed 'a (lambda () (framed 'aa (lambda () (call/cc (lambda (k) (set! inside k) #t))))))
                (framed 'b (lambda () (framed 'bb (lambda () (inside #f))))))))
  (newline))

(define p (make-parameter 'outside))
(let ((k #f) (seen '()))
  (parameterize ((p 'inside)) (call/cc (lambda (c) (set! k c))) (set! seen (cons (p) seen)))
  (set! seen (cons (p) seen))
  (if (< (length seen) 4) (k #f) (show seen)))

(define (countdown n) (if (= n 0) (delay 'done) (delay-force (countdown (- n 1)))))
(show (force (countdown 5000)))
(define tries 0)
(define self (delay (begin (set! tries (+ tries 1)) (if (> tries 3) tries (force self)))))
(show (list (force self) (force self) (force (make-promise 1))))
