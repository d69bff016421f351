;;; List and binary comprehensions.
(defmodule comprehensions (export (main 0) (id 1)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun id (x) x)

(defun permutations
  ((()) '(()))
  ((items) (lc ((<- first items) (<- rest (permutations (-- items (list first))))) (cons first rest))))

(defun main ()
  (each (permutations '(1 2 3))
        (lc ((<- a (lists:seq 1 13)) (<- b (lists:seq a 13)) (<- c (lists:seq b 13)) (== (+ (* a a) (* b b)) (* c c))) (tuple a b c))
        (lc () 1) (lc ((id 'false)) 1) (list-comp ((<- x '(1 2)) (<- x (list x (* 10 x)))) x)
        (lc ((<- (tuple 'ok x) '(#(ok 1) error #(ok 2)))) x)
        (lc ((<- x (when (is_integer x) (> x 1)) '(1 a 2))) x)
        (lc ((<- x (id '(true 1 false))) x) x)
        (lc ((<- x (id '(#(true) 1 #(2)))) (element 1 x)) x)
        (lc ((<- x (id '((a) 1 (2)))) (is_atom (car x))) x)
        (lc ((<- x (id '(1 a))) (> (+ x 1) 0)) x)
        (lc ((<- x (id '(1))) (id x)) x)
        (lc ((<- x (id 'atom))) x) (lc ((<- x (id '(1 . 2)))) x)
        (lc ((<- x '(1 2))) (progn (io:format "<~p>" (list x)) x))
        (lc ((<- f (lc ((<- n '(1 2 3))) (lambda () n)))) (funcall f))
        (lc ((<= (binary x) #"abc")) x) (lc ((<= (binary (x (size 4))) #b(1 255))) x)
        (lc ((<= (binary (c utf8)) #b(97 206 187))) c) (lc ((<= (binary 1 x) #b(1 2 3 4 1 5 1))) x)
        (lc ((<= (binary n (s binary (size n))) #b(1 97 2 98 99))) s)
        (lc ((<= (binary x) (id "list"))) x)
        (bc ((<- x '(1 2 3))) (binary (x (size 4)))) (binary-comp ((<= (binary x) #"abc") (/= x 98)) (binary ((- x 32))))
        (bc ((<- x (id '(1)))) x) (bc ((<- x ())) x)))
