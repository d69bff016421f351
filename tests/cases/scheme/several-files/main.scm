;; `include` and `load` read the files beside this one.
(import (scheme base) (scheme write))
(include "macros.scm")
(load "parts/greeting.scm")
(define (area) (include "parts/sides.scm") (* width height))
(twice (greet (area)))
