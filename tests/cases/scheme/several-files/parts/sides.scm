(define width 3)
(define height 4)
