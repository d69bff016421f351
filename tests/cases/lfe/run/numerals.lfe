;;; Integers of any size, floats, and how they print.
(defmodule numerals (export (main 0) (id 1)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun id (x) x)
(defun power ((_ 0) 1) ((b n) (* b (power b (- n 1)))))
(defun gcd ((a 0) (abs a)) ((a b) (gcd b (rem a b))))
(defun root (x guess) (let ((next (/ (+ guess (/ x guess)) 2))) (if (== next guess) guess (root x next))))

(defun main ()
  (let ((big (power 7 40)) (most (id 9223372036854775807)))
    (each (+ most 1) (- (- most) 2) (* most most) (div (- (- most) 1) -1) (abs (- (- most) 1))
          (list (div (id -7) 2) (rem (id -7) 2) (div big -1000) (rem (- big) 1000)) (gcd big (power 14 9))
          (list (band (- big) 255) (bxor big -1) (bsr (- big) 100) (bnot most) (bsl (id -3) 64) (bsl 8 (id -2)))
          (/ big 3) (float big) (trunc (id 1.0e25)) (/ (power 10 400) 1) (list (== big (float big)) (< most (float most)))
          (lists:map #'round/1 '(0.5 1.5 2.5 -0.5 -2.5)) (list (floor (id -1.5)) (ceil (id -1.5)) (math:floor 2))
          (list (root 2 1.0) (+ (id 0.1) 0.2) 100.0 1000.0 1.0e15 123456789012345678.0 0.001 0.0001 5.0e-324 (* -1 (id 0.0)))
          (list (math:pow 2 10) (math:fmod -7 2) (math:log2 8) (math:atan2 1 1) (math:exp 1)) (math:pow 0 (id -1))
          (list (min 1 (id 1.0)) (max 1 (id 1.0)) (lists:usort '(1 1.0 2)) (lists:max '(1 2.0 2)))
          (list #b101 #o17 #xff #36rzz #\a #*110 1.5e3 -0)
          (list (integer_to_list big 36) (list_to_integer "-zz" 36) (binary_to_float #"1.0e2") (float_to_list 0.1))
          (float_to_binary 7.120 '(#(decimals 4) compact)))))
