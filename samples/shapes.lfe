;; The three shapes of defmacro: fixed arguments, all arguments, and clauses.
(defmodule shapes (export (main 0)))

;; 1. A list of parameters takes exactly that many arguments.
(defmacro square (n) `(* ,n ,n))

;; 2. A single name takes them all, as a list.
(defmacro shown values
  `(io:format "~p~n" (list (list ,@values))))

;; 3. Clauses match the list of arguments. The status line says
;;    why the earlier ones did not.
(defmacro all-of
  ((list last) last)
  ((cons test more)
   `(if ,test (all-of ,@more) 'false)))

(defun between? (x lo hi)
  (all-of (is_number x) (> x lo) (< x hi)))

;; After the last expansion, keep going: the program runs.
(defun main ()
  (let ((side 4))
    (shown (between? (square side) 10 20)
           (between? 'four 10 20))))
