;; Mutation and call/cc: step back, and every set! and every jump is undone.

(define choices '())

;; Gives the first option, and keeps a way back to give the next.
(define (choose options)
  (if (null? options)
      (backtrack)
      (if (call/cc (lambda (retry) (set! choices (cons retry choices)) #t))
          (car options)
          (choose (cdr options)))))

(define (backtrack)
  (let ((retry (car choices)))
    (set! choices (cdr choices))
    (retry #f)))

(define-syntax require
  (syntax-rules ()
    ((_ test) (if (not test) (backtrack)))))

;; A continuation does not undo this count. Stepping back does.
(define tries (vector 0))

(let* ((a (choose '(2 3 4)))
       (b (choose '(4 5))))
  (vector-set! tries 0 (+ (vector-ref tries 0) 1))
  (require (= (* a b) 15))
  (display (list a b 'after (vector-ref tries 0) 'tries))
  (newline))
