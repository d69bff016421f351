;; Reading from and writing to strings.
(define (show . x) (write x) (newline))

(let* ((in (open-input-string "ab\ncd ef\nrest"))
       (a (peek-char in)) (b (read-char in)) (c (read-line in)) (d (read-string 3 in))
       (e (read-line in)) (f (read-line in)) (g (read-line in)))
  (show a b c d e f (eof-object? g)))

(let ((in (open-input-string "(a . (b)) 42 'x \"s\" #(1) ; done")))
  (let next ((all '()))
    (let ((datum (read in)))
      (if (eof-object? datum) (show (reverse all)) (next (cons datum all))))))

(let ((out (open-output-string)))
  (write '("a" #\b) out)
  (display '("a" #\b) out)
  (write-string "hello" out 1 3)
  (write-char #\! out)
  (parameterize ((current-output-port out)) (display 1/2) (newline))
  (show (get-output-string out) (output-port? out) (input-port? out) (textual-port? out)))

(let ((out (open-output-bytevector)))
  (write-u8 1 out)
  (write-bytevector (bytevector 2 3) out)
  (let* ((in (open-input-bytevector (get-output-bytevector out))) (first (read-u8 in)) (second (peek-u8 in)))
    (show first second (bytevector-length (read-bytevector 9 in)) (eof-object? (read-u8 in)))))

(let ((in (open-input-string "x")))
  (close-port in)
  (show (input-port-open? in) (guard (e (#t 'closed)) (read-char in))))
(show (string-map char-upcase "abc") (string<? "a" "b" "c") (string-ci=? "Ab" "aB") (digit-value #\7)
      (member 2. '(1 2 3) =) (assoc "b" '(("a" . 1) ("b" . 2))) (cond-expand (r7rs 'new) (else 'old)))
