(define-macro (m) (let loop ((i 0)) (loop (+ i 1))))
(m)
