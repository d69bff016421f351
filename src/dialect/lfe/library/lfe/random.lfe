;;; The old `random` module: Wichmann and Hill's generator, so a seed gives OTP's numbers.
(defmodule random
  (export (seed 0) (seed 1) (seed 3) (seed0 0) (uniform 0) (uniform 1) (uniform_s 1) (uniform_s 2)))

(defun seed0 ()
  "The default state."
  #(3172 9814 20125))

(defun seed ()
  "Gives this process the default state."
  (put 'random_seed (seed0)))

(defun seed
  "Seeds this process's generator with an integer, or a tuple of three."
  (((tuple a b c)) (seed a b c))
  ((n) (seed (band (bsr n 16) #xfffffff) (band n #xffffff) (bor (bsr n 36) (band (bsr n 16) #xff)))))

(defun seed (a b c)
  "The same, with three integers."
  (put 'random_seed (tuple (+ (rem (abs a) 30268) 1) (+ (rem (abs b) 30306) 1) (+ (rem (abs c) 30322) 1))))

(defun uniform ()
  "A float between 0 and 1."
  (let (((tuple value state) (uniform_s (case (get 'random_seed) ('undefined (seed0)) (own own)))))
    (put 'random_seed state)
    value))

(defun uniform
  "An integer from 1 to N."
  ((n) (when (is_integer n) (>= n 1)) (+ (trunc (* (uniform) n)) 1)))

(defun uniform_s
  "`uniform/0` from a state, and the next state."
  (((tuple a b c))
   (let* ((a (rem (* a 171) 30269))
          (b (rem (* b 172) 30307))
          (c (rem (* c 170) 30323))
          (sum (+ (/ a 30269) (/ b 30307) (/ c 30323))))
     (tuple (- sum (trunc sum)) (tuple a b c)))))

(defun uniform_s
  "`uniform/1` from a state, and the next state."
  ((n state) (when (is_integer n) (>= n 1))
   (let (((tuple value next) (uniform_s state)))
     (tuple (+ (trunc (* value n)) 1) next))))
