(define pi 22/7)
(include "square.scm")
