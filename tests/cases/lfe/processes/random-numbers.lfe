;;; Seeded generators give OTP's numbers.
(defmodule random-numbers (export (main 0)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun draws (f) (lc ((<- _ (lists:seq 1 5))) (funcall f)))

(defun main ()
  (each (progn (rand:seed 'exsss #(1 2 3)) (draws (lambda () (rand:uniform 100))))
        (draws #'rand:uniform/0)
        (progn (rand:seed 'default 42) (draws (lambda () (rand:uniform 1000000000000))))
        (rand:uniform (bsl 1 100)) (rand:uniform (+ 7 (bsl 1 70))) (rand:uniform 1)
        (rand:export_seed)
        (let* ((state (rand:seed_s 'exsss 7))
               ((tuple a next) (rand:uniform_s 6 state))
               ((tuple b _) (rand:uniform_s next)))
          (list a b))
        (progn (rand:seed 'exsss 1) (rand:bytes 10))
        (let ((x (rand:uniform_real))) (and (> x 0) (< x 1)))
        (rand:uniform 0)
        (is_float (rand:normal))
        (draws (lambda () (random:uniform 10)))
        (progn (random:seed 1 2 3) (draws #'random:uniform/0))
        (progn (random:seed 123456789012345) (random:uniform 1000))))
