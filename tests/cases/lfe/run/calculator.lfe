;;; A tokenizer, parser and evaluator for arithmetic.
(defmodule calculator (export (main 0)))

(defun tokens
  ((()) ())
  (((cons #\  rest)) (tokens rest))
  (((++ "**" rest)) (cons 'power (tokens rest)))
  (((= (cons c _) text)) (when (>= c #\0) (=< c #\9))
   (let (((tuple number rest) (case (string:to_float text) ((tuple 'error _) (string:to_integer text)) (found found))))
     (cons number (tokens rest))))
  (((cons c rest)) (if (lists:member c "+-*/()") (cons (list_to_atom (list c)) (tokens rest)) (throw `#(bad-character ,(list c))))))

(defun factor
  (((cons '|(| rest)) (let (((tuple inner (cons '|)| after)) (sum rest))) (tuple inner after)))
  (((cons '- rest)) (let (((tuple inner after) (factor rest))) (tuple (list '- 0 inner) after)))
  (((list* base 'power n rest)) (tuple (cons '* (lists:duplicate n base)) rest))
  (((cons n rest)) (when (is_number n)) (tuple n rest)))

(defmacro level (next operators)
  `(lambda (input)
     (fletrec ((more (((tuple left (cons op rest))) (when (orelse ,@(lc ((<- o operators)) `(=:= op ',o))))
                      (let (((tuple right unread) (,next rest))) (more (tuple (list op left right) unread))))
                     ((done) done)))
       (more (,next input)))))

(defun product (input) (funcall (level factor (* /)) input))
(defun sum (input) (funcall (level product (+ -)) input))

(defun main ()
  (lc ((<- text '("1 + 2 * 3" "(1.5 + 2) * -4" "2**70 - 1" "7 / 2" "1 / 0" "(1" "1 + x" "*")))
    (try (let (((tuple tree ()) (sum (tokens text))))
           (lfe_io:format "~-16s ~P = ~p~n" (list text tree 5 (eval tree))))
      (catch ((tuple class reason _) (io:format "~-16s ~p: ~p~n" (list text class reason)))))))
