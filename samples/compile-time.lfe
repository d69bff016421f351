;; eval-when-compile gives macros functions and variables. Press i to step into them.
(defmodule compile-time (export (main 0)))

;; A macro cannot call an ordinary defun: that exists only once the module is
;; compiled. What is defined in here exists only while it is being expanded.
(eval-when-compile
  (set largest 8)

  (defun product
    ((_ 0) 1)
    ((x 1) x)
    ((x n) `(* ,x ,(product x (- n 1))))))

;; A small, known power becomes multiplications; any other is left to run time.
(defmacro power (x n)
  (if (andalso (is_integer n) (=< 0 n) (=< n largest))
    (product x n)
    `(math:pow ,x ,n)))

(defun main ()
  (let ((x 2))
    (io:format "~p ~p~n" (list (power x 3) (power x 10)))))
