;; The same macro twice: define-macro captures the caller's variable, syntax-rules does not.

(define-macro (careless-swap! a b)
  `(let ((spare ,a))
     (set! ,a ,b)
     (set! ,b spare)))

;; Here the template's `spare` is renamed, and shows a small number.
(define-syntax swap!
  (syntax-rules ()
    ((_ a b)
     (let ((spare a))
       (set! a b)
       (set! b spare)))))

(define (change-careless wheel spare)
  (careless-swap! wheel spare)
  (list wheel spare))

(define (change wheel spare)
  (swap! wheel spare)
  (list wheel spare))

(display (change-careless 'flat 'sound))  ; (flat sound): nothing moved
(newline)
(display (change 'flat 'sound))           ; (sound flat)
(newline)
