;;; The string procedures that Guile has built in. A test is a character, a character set or a predicate.

;; The index of the first character that passes a test, between an optional start and end; else `#f`.
(define* (string-index text test #:optional (start 0) (end (string-length text)))
  (cond ((>= start end) #f)
        ((%passes? test (string-ref text start)) start)
        (else (string-index text test (+ start 1) end))))

;; The same for the last.
(define* (string-rindex text test #:optional (start 0) (end (string-length text)))
  (cond ((>= start end) #f)
        ((%passes? test (string-ref text (- end 1))) (- end 1))
        (else (string-rindex text test start (- end 1)))))

;; The parts between the characters that pass a test.
(define (string-split text test)
  (let walk ((end (string-length text)) (parts '()))
    (let ((at (string-rindex text test 0 end)))
      (if at
          (walk at (cons (substring text (+ at 1) end) parts))
          (cons (substring text 0 end) parts)))))

;; The runs of characters that pass an optional test, or else that are no white space.
(define* (string-tokenize text #:optional (test char-set:graphic))
  (remove string-null? (string-split text (%failing test))))

(define (%passes? test char)
  (cond ((char? test) (char=? test char))
        ((char-set? test) (char-set-contains? test char))
        (else (test char))))

(define (%failing test) (lambda (char) (not (%passes? test char))))
(define string-index-right string-rindex)
(define (string-skip text test . bounds) (apply string-index text (%failing test) bounds))
(define (string-skip-right text test . bounds) (apply string-rindex text (%failing test) bounds))

(define* (string-trim text #:optional (test char-whitespace?))
  (substring text (or (string-skip text test) (string-length text))))

(define* (string-trim-right text #:optional (test char-whitespace?))
  (substring text 0 (+ 1 (or (string-skip-right text test) -1))))

(define (string-trim-both text . test) (apply string-trim (apply string-trim-right text test) test))
(define (string-take text count) (substring text 0 count))
(define (string-drop text count) (substring text count))
(define (string-take-right text count) (substring text (- (string-length text) count)))
(define (string-drop-right text count) (substring text 0 (- (string-length text) count)))

(define (string-prefix? part text)
  (and (<= (string-length part) (string-length text))
       (string=? part (string-take text (string-length part)))))

(define (string-suffix? part text)
  (and (<= (string-length part) (string-length text))
       (string=? part (string-take-right text (string-length part)))))

(define* (string-pad text width #:optional (fill #\space))
  (let ((kept (min width (string-length text))))
    (string-append (make-string (- width kept) fill) (string-take-right text kept))))

(define* (string-pad-right text width #:optional (fill #\space))
  (let ((kept (min width (string-length text))))
    (string-append (string-take text kept) (make-string (- width kept) fill))))

(define* (string-any test text #:optional (start 0) (end (string-length text)))
  (and (< start end) (or (%passes? test (string-ref text start)) (string-any test text (+ start 1) end))))

(define* (string-every test text #:optional (start 0) (end (string-length text)))
  (let walk ((at start) (result #t))
    (if (and result (< at end)) (walk (+ at 1) (%passes? test (string-ref text at))) result)))

(define (string-filter test text)
  (list->string (filter (lambda (char) (%passes? test char)) (string->list text))))

(define (string-delete test text) (string-filter (%failing test) text))
(define (string-count text test) (string-length (string-filter test text)))
(define (string-fold f result text . bounds) (fold f result (apply string->list text bounds)))
(define (string-fold-right f result text . bounds) (fold-right f result (apply string->list text bounds)))
(define (string-tabulate f length) (list->string (map f (iota length))))
(define (string-reverse text) (reverse-list->string (string->list text)))
(define (reverse-list->string chars) (list->string (reverse chars)))
(define (string-concatenate texts) (apply string-append texts))
(define (string-concatenate-reverse texts) (apply string-append (reverse texts)))
(define (string-replace text new start end) (string-append (substring text 0 start) new (substring text end)))
(define* (string-hash text #:optional (bound most-positive-fixnum)) (hash text bound))
(define substring/shared substring)
(define (string= . all) (apply %compare-parts string=? all))
(define (string< . all) (apply %compare-parts string<? all))
(define (string> . all) (apply %compare-parts string>? all))

(define* (%compare-parts holds? a b #:optional (a-start 0) (a-end (string-length a)) (b-start 0) (b-end (string-length b)))
  (define (part text start end) (if (= (- end start) (string-length text)) text (substring text start end)))
  (holds? (part a a-start a-end) (part b b-start b-end)))

(define (string-titlecase text)
  (let ((before #\space))
    (string-map (lambda (char)
                  (let ((is-inside? (char-alphabetic? before)))
                    (set! before char)
                    (if is-inside? (char-downcase char) (char-upcase char))))
                text)))

(define string-capitalize string-titlecase)
(define (list->symbol chars) (string->symbol (list->string chars)))
(define (symbol-prefix-proc prefix) (lambda (name) (symbol-append prefix name)))
(define (make-symbol name) (gensym name))

(define (dirname path)
  (let ((at (string-rindex path #\/)))
    (cond ((not at) ".") ((= at 0) "/") (else (substring path 0 at)))))

(define* (basename path #:optional (ending ""))
  (let ((name (substring path (+ 1 (or (string-rindex path #\/) -1)))))
    (if (string-suffix? ending name) (string-drop-right name (string-length ending)) name)))

(define (in-vicinity folder name)
  (if (or (string-null? folder) (string-suffix? "/" folder))
      (string-append folder name)
      (string-append folder "/" name)))

;;; A character set is known by its test.

(define %char-set (%record-type 'char-set '(test)))
(define (%passing test) (make-struct/simple %char-set test))
(define char-set? (%record-predicate %char-set 'char-set?))
(define (char-set-contains? set char) (and ((struct-ref set 0) char) #t))

(define (list->char-set chars)
  (let ((rows (make-vector (+ (quotient (length chars) 8) 1) '())))
    (define (row char) (remainder (char->integer char) (vector-length rows)))
    (for-each (lambda (char) (vector-set! rows (row char) (cons char (vector-ref rows (row char))))) chars)
    (%passing (lambda (char) (memv char (vector-ref rows (row char)))))))

(define (char-set . chars) (list->char-set chars))
(define (string->char-set text) (list->char-set (string->list text)))
(define (ucs-range->char-set start end) (%passing (lambda (char) (<= start (char->integer char) (- end 1)))))
(define (char-set-complement set) (%passing (%failing set)))
(define (char-set-union . sets) (%passing (lambda (char) (any (lambda (set) (%passes? set char)) sets))))
(define (char-set-intersection . sets) (%passing (lambda (char) (every (lambda (set) (%passes? set char)) sets))))
(define (char-set-difference set . sets) (char-set-intersection set (char-set-complement (apply char-set-union sets))))
(define (char-set-adjoin set . chars) (char-set-union set (list->char-set chars)))
(define char-set:letter (%passing char-alphabetic?))
(define char-set:digit (%passing char-numeric?))
(define char-set:letter+digit (char-set-union char-set:letter char-set:digit))
(define char-set:whitespace (%passing char-whitespace?))
(define char-set:upper-case (%passing char-upper-case?))
(define char-set:lower-case (%passing char-lower-case?))
(define char-set:graphic (char-set-complement char-set:whitespace))
(define char-set:punctuation (string->char-set "!\"#%&'()*,-./:;?@[\\]_{}"))
(define char-set:ascii (ucs-range->char-set 0 128))
(define char-set:empty (char-set))
(define char-set:full (char-set-complement char-set:empty))

;;; Printing

;; Fills in `~a ~s ~c ~d ~b ~o ~x ~f ~% ~~`, for a port, `#t` for the current one, or `#f` for a string.
(define (format target . rest)
  (cond ((string? target) (apply format #f target rest))
        ((not target) (call-with-output-string (lambda (port) (apply format port rest))))
        (else (%emit (%pieces (car rest) (cdr rest)) (if (eq? target #t) (current-output-port) target)))))

(define simple-format format)
(define* (%display-pieces value #:optional (port #t)) (format port "~a" value))
(define* (%write-pieces value #:optional (port #t)) (format port "~s" value))

(define (%emit pieces port)
  (for-each (lambda (piece) (if (string? piece) (write-string piece port) ((car piece) (cdr piece) port)))
            pieces))

(define* (object->string value #:optional (print write))
  (call-with-output-string (lambda (port) (print value port))))

(define (call-with-input-string text f) (f (open-input-string text)))

(define (with-input-from-string text thunk)
  (parameterize ((current-input-port (open-input-string text))) (thunk)))

(define (with-output-to-port port thunk)
  (parameterize ((current-output-port port)) (thunk)))

(define force-output flush-output-port)
(define current-warning-port current-error-port)

;; Prints its arguments after `;;;`, and gives the last.
(define (pk . all)
  (format #t "~%;;; ~s~%" all)
  (car (last-pair all)))

(define peek pk)
(define (%c:put-char port char) (write-char char port))

(define* (%c:put-string port text #:optional (start 0) (count (- (string-length text) start)))
  (write-string text port start (+ start count)))
