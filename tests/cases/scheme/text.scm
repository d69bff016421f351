;; Strings, characters and how they are written.
(define (show . all) (write all) (newline))
(show "a\tb\n\"c\"\\" #\space #\newline #\a #\( #\x41 #\tab #\delete #\null #\λ "λx" (string #\a #\x7) '|a b| (string->symbol "") 'Hello (string->symbol "1") '... '+ '->x)
(display '("a" #\b (c "d") #("e"))) (newline)
(define s (make-string 5 #\-))
(string-set! s 1 #\λ) (string-copy! s 2 "xyz" 1) (string-fill! s #\! 4)
(show s (string-length s) (string->list s 3) (string->symbol s) (equal? s "-λyz!") (string<? s "z") (string-append s s) (string->vector s 1 3) (assoc s '(("-λyz!" . 1))))
(show (string-map char-upcase "abc") (string-upcase "straße") (string-downcase "ΑΣ") (string-ci=? "Ab" "aB") (char->integer #\λ) (digit-value #\7) (char-numeric? #\a) (substring "hello" 1 3) (string-copy "hello" 2) (list->string '()) (string<? "a" "b" "c"))
(show (bytevector-length (string->utf8 "λa")) (utf8->string (bytevector 97 98 99) 1) (equal? (bytevector-append #u8(1) #u8(2 3)) #u8(1 2 3)) (vector->string #(#\a)))
(show "line \
       joined" "\x41;" (eq? "" "") (let ((t "a")) (eq? t t)) (eq? '() '()) (eqv? (string #\a) (string #\a)) (eq? (vector) (vector)))
(show ''a '`(a ,b ,@c) '(quote . a) '(1 . (2 . (3))) '#(1 #(2)) (if #f #f) (list (if #f #f)) (eof-object) #true #false)
#| outer #| inner |# still |#
(show 1 #;(2 3) 4 #; #; 5 6 7)
#!fold-case
(show 'MiXed #\SPACE "Kept")
#!no-fold-case
(show 'MiXed)
