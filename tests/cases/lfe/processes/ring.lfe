;;; A token goes round a ring; workers compute in parallel.
(defmodule ring (export (main 0) (member 1)))

(defun member (next)
  (receive
    ((tuple 'token n) (! next (tuple 'token (+ n 1))) (member next))
    ('stop (! next 'stop))))

(defun laps
  ((first 0 n) (! first 'stop) (receive ('stop n)))
  ((first left n) (! first (tuple 'token n)) (receive ((tuple 'token m) (laps first (- left 1) m)))))

(defun pmap (f items)
  (let* ((parent (self))
         (pids (lc ((<- item items)) (spawn (lambda () (! parent (tuple (self) (funcall f item))))))))
    (lc ((<- pid pids)) (receive ((tuple from value) (when (=:= from pid)) value)))))

(defun fib ((n) (when (< n 2)) n) ((n) (+ (fib (- n 1)) (fib (- n 2)))))

(defun sieve (out)
  (receive
    ('done (! out 'done))
    (prime (! out prime) (strain prime (spawn (lambda () (sieve out)))))))

(defun strain (prime next)
  (receive
    ('done (! next 'done))
    (n (if (=/= 0 (rem n prime)) (! next n)) (strain prime next))))

(defun collect () (receive ('done ()) (n (cons n (collect)))))

(defun main ()
  (let ((first (lists:foldl (lambda (_ next) (spawn (MODULE) 'member (list next))) (self) (lists:seq 1 50)))
        (me (self)))
    (io:format "~p~n" (list (laps first 20 0)))
    (io:format "~p~n" (list (pmap #'fib/1 '(19 1 18 2 10))))
    (let ((head (spawn (lambda () (sieve me)))))
      (lc ((<- n (++ (lists:seq 2 100) '(done)))) (! head n))
      (io:format "~w~n" (list (collect))))))
