;; Recursion in a macro ends if a test stands in its way, and never if none does.

;; Only the branch that is taken expands, so this stops when N reaches 3.
(defmacro (while test . body)
  `(if ,test (begin ,@body (while ,test ,@body)) nil))

(define n 0)
(while (< n 3) (set! n (+ n 1)))
n

;; Each of these is written in terms of the other. Press L to see the cycle.
(defmacro (if-true test yes no) `(if-false ,test ,no ,yes))
(defmacro (if-false test yes no) `(if-true ,test ,no ,yes))

(if-true (< 1 2) 'less 'more)
