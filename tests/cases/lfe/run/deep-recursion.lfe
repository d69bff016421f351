;;; Long loops and deep recursion through every kind of tail position.
(defmodule deep-recursion (export (main 0) (by-name 1)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun depth ((0) 0) ((n) (+ 1 (depth (- n 1)))))

(defun by-name ((0) 'done) ((n) (call (MODULE) 'by-name (- n 1))))

(defun everywhere (n)
  (cond ((== n 0) 'done)
        ((== (rem n 5) 0) (andalso 'true (everywhere (- n 1))))
        ((== (rem n 5) 1) (apply #'everywhere/1 (list (- n 1))))
        ((== (rem n 5) 2) (receive (after 0 (everywhere (- n 1)))))
        ((== (rem n 5) 3) (try (- n 1) (case (m (everywhere m))) (catch (_ 'failed))))
        ('true (funcall (car (list #'everywhere/1)) (- n 1)))))

(defun ackermann
  ((0 n) (+ n 1))
  ((m 0) (ackermann (- m 1) 1))
  ((m n) (ackermann (- m 1) (ackermann m (- n 1)))))

(defun escape ((0) (throw 'bottom)) ((n) (list (escape (- n 1)))))

(defun main ()
  (let ((nested (lists:foldl (lambda (_ inner) (list inner)) () (lists:seq 1 20000))))
    (each (depth 50000) (by-name 20000) (everywhere 20000) (ackermann 2 30) (escape 20000)
          (lists:flatten nested) (=:= nested (binary_to_term (term_to_binary nested)))
          (lists:flatten (io_lib:format "~P" (list nested 6)))
          (funcall (lists:foldl (lambda (n k) (lambda (x) (funcall k (+ x n)))) (lambda (x) x) (lists:seq 1 20000)) 0))))
