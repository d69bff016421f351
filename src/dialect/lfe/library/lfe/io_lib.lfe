;;; Reading formatted text.
(defmodule io_lib
  (export (fread 2)))

(defun fread (format text)
  "`#(ok values rest)` for the directives `~d ~u ~f ~s ~a ~c`, which take `*` and a width."
  (scan format text ()))

(defun scan
  ((() text values) (tuple 'ok (lists:reverse values) text))
  (((++ "~~" format) (cons #\~ text) values) (scan format text values))
  (((= (cons #\~ _) format) () values) (tuple 'more format 0 values))
  (((++ "~*" format) text values) (field format text (lambda (_) values)))
  (((cons #\~ format) text values) (field format text (lambda (value) (cons value values))))
  (((cons c format) text values) (when (=< c 32)) (scan format (skip-blanks text) values))
  (((cons c format) (cons c text) values) (scan format text values))
  ((format () values) (tuple 'more format 0 values))
  ((_ _ _) #(error #(fread input))))

(defun skip-blanks (text)
  (lists:dropwhile (lambda (c) (=< c 32)) text))

(defun field (directive text add)
  (let* (((tuple number tail) (case (string:to_integer directive) ((tuple 'error _) (tuple 'none directive)) (both both)))
         ((cons letter format) (string:trim tail 'leading "t")))
    (case (value letter number text)
      ((tuple 'error what) (tuple 'error (tuple 'fread what)))
      ((tuple 'ok found rest) (scan format rest (funcall add found))))))

;; The number before `u` is a base; before the others it is a width.
(defun value
  ((#\c 'none text) (value #\c 1 text))
  ((#\u base text) (unsigned (if (=:= base 'none) 10 base) (skip-blanks text)))
  ((letter 'none text) (token letter (skip-blanks text)))
  ((letter width text)
   (let ((front (lists:sublist text width)))
     (case (if (=:= letter #\c) (tuple 'ok front ()) (token letter (string:trim front)))
       ((tuple 'ok found ()) (when (=:= (length front) width)) (tuple 'ok found (lists:nthtail width text)))
       (_ (tuple 'error (kind letter)))))))

(defun token (letter text)
  (case (case (kind letter)
          ('integer (string:to_integer text))
          ('float (string:to_float text))
          ('format #(error format))
          (_ (lists:splitwith (lambda (c) (> c 32)) text)))
    ((tuple found _) (when (or (=:= found 'error) (=:= found ()))) (tuple 'error (kind letter)))
    ((tuple found rest) (tuple 'ok (if (=:= letter #\a) (list_to_atom found) found) rest))))

(defun unsigned (base text)
  (case (lists:splitwith (lambda (c) (is_integer (catch (list_to_integer (list c) base)))) text)
    ((tuple () _) #(error unsigned))
    ((tuple digits rest) (tuple 'ok (list_to_integer digits base) rest))))

(defun kind (letter)
  (maps:get letter #m(#\d integer #\f float #\s string #\a atom #\c character) 'format))
