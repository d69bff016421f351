;; Macros are values: the same call may be a function call now and a macro call next.

(defmacro (as-written form) (list 'quote form))

;; Nothing here says what OP is. Watch Environment as you step.
(define (try op) (op (* 6 7)))

(try -)
(try as-written)

;; A macro is a closure, so a function can make one.
(define (labeller label)
  (defmacro (labelled form) `(list ',label ',form ,form))
  labelled)

(try (labeller 'answer))

;; Nothing is cached, so an old function sees a new macro.
(define (greet) (greeting))
(defmacro (greeting) ''hello)
(greet)
(defmacro (greeting) ''goodbye)
(greet)
